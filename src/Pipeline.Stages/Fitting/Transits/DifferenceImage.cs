using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>Where in the stamp the light is lost during one ephemeris's events.</summary>
/// <param name="Ephemeris">One of the run's transit masks.</param>
/// <param name="Events">The number that have usable cadences in transit and on both sides.</param>
/// <param name="Image">Their mean flux out of transit less that in transit, on the whole stamp, e-/s; NaN for a pixel that was not used.</param>
internal sealed record DifferenceImage(TransitMask Ephemeris, int Events, ReadOnlyMemory<double> Image)
{
    /// <summary>The flux lost by the point source that fits the image best, e-/s; NaN if none was fitted.</summary>
    public double Depth { get; init; } = double.NaN;

    public double DepthError { get; init; } = double.NaN;

    /// <summary>False if the image is clear and no point source explains it.</summary>
    public bool IsPoint { get; init; } = true;

    /// <summary>Whether the signal is known to be another star's, or no star's.</summary>
    public bool IsOffTarget => !IsPoint || Signal is { IsOffTarget: true };

    /// <summary>Where that source is; null if it is too weak to place, or no point source.</summary>
    public SignalPosition? Signal { get; init; }

    /// <summary>The loss in the curve of each star that has one, the target first.</summary>
    public IReadOnlyList<StarDepth> StarDepths { get; init; } = [];
}

/// <summary>Where a transit signal comes from.</summary>
/// <param name="Position">At the same pointing as the positions of the fit's stars.</param>
/// <param name="Error">The root mean square distance to the truth, in pixels, with the PRF's and the WCS's errors.</param>
/// <param name="Sky">Null without a WCS.</param>
/// <param name="Offset">From the target, in pixels.</param>
/// <param name="OffsetArcseconds">The same on the sky.</param>
/// <param name="NearestStar">An index into <see cref="TargetFit.Stars"/>.</param>
internal sealed record SignalPosition(StampPosition Position, double Error, SkyPosition? Sky, double Offset, double OffsetArcseconds, int NearestStar)
{
    /// <summary>A star more errors than this from the signal is not its source.</summary>
    public const double ExcludedSigmas = 3;

    public double OffsetSigmas => Offset / Error;

    public bool IsOffTarget => OffsetSigmas > ExcludedSigmas;
}

/// <summary>The mean flux that a star's curve loses in transit.</summary>
/// <param name="Star">An index into <see cref="TargetFit.Stars"/>.</param>
/// <param name="Depth">In e-/s.</param>
/// <param name="Error">In e-/s.</param>
internal sealed record StarDepth(int Star, double Depth, double Error);
