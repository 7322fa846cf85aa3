using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Output.Results;

/// <summary>
/// All that is known of one target after a run. The light curve file holds the whole of it, so tables and reports can be
/// made again from that file alone. Every series has one entry for each input row.
/// </summary>
internal sealed record TargetResult
{
    public required Provenance Provenance { get; init; }

    public required PipelineSettings Settings { get; init; }

    public required PixelProduct Product { get; init; }

    public required TargetIdentity Identity { get; init; }

    public required StampShape Shape { get; init; }

    /// <summary>The CCD position of stamp pixel (0, 0).</summary>
    public required CcdPosition? Origin { get; init; }

    public required DetectorNoise Noise { get; init; }

    public required double CadenceDays { get; init; }

    public required ReadOnlyMemory<double> Time { get; init; }

    /// <summary>The light travel time that <see cref="Time"/> allows for.</summary>
    public TimeFrame TimeFrame { get; init; }

    /// <summary>
    /// Barycentric time for the target's own direction, BJD − 2457000. It is <see cref="Time"/> where that is the target's
    /// already, and also, as the best there is, where <see cref="HasTimeStar"/> is false.
    /// </summary>
    public ReadOnlyMemory<double> TimeStar { get => field.IsEmpty ? Time : field; init; }

    /// <summary>False if the input lacked what the target's own times need, or for a cutout's result from the first release.</summary>
    public bool HasTimeStar { get; init; } = true;

    /// <summary>The input's TIMECORR, in days; empty if it has none.</summary>
    public ReadOnlyMemory<double> TimeCorrection { get; init; }

    public required ReadOnlyMemory<int> CadenceNumber { get; init; }

    public required ReadOnlyMemory<int> Quality { get; init; }

    /// <summary>The flags of all the stages together.</summary>
    public required ReadOnlyMemory<FitFlags> Flags { get; init; }

    public required CadenceCounts Counts { get; init; }

    public required TargetFit Fit { get; init; }

    /// <summary>Where each of the fit's stars is on the sky; empty without a WCS.</summary>
    public required IReadOnlyList<SkyPosition> StarCoordinates { get; init; }

    /// <summary>One for each transit mask; none in a light curve of the first release.</summary>
    public IReadOnlyList<DifferenceImage> DifferenceImages { get; init; } = [];

    public required ApertureCurve Aperture { get; init; }

    /// <summary>Null for a light curve that was written before systematics were corrected.</summary>
    public CorrectedCurve? Corrected { get; init; }

    public required FlatCurves Flat { get; init; }

    /// <summary>Null without a reference.</summary>
    public required ReferenceComparison? Comparison { get; init; }

    public required IReadOnlyList<ScatterRow> Scatter { get; init; }

    public required CurveFigures Figures { get; init; }

    /// <summary>The warnings of all the stages together.</summary>
    public required IReadOnlyList<Warning> Warnings { get; init; }

    public StarVerdict Verdict() => StarVerdict.Of(Scatter, Comparison?.Author, Fit.Stars is [{ Variable: true }, ..]);

    /// <summary>Its TIC number or, for a star of a field, the catalogue's name for it; null if it has neither.</summary>
    public string? StarName() => Identity.Tic is { } tic ? $"TIC {tic}" : Fit.Stars is [{ Name: not "target" and var name }, ..] ? name : null;
}

/// <summary>What a result was made from. Files are given by name, without their folders.</summary>
/// <param name="SoftwareVersion">This program's version.</param>
/// <param name="Input">The pixel file.</param>
/// <param name="Prf">Which templates were blended, or the fitted Gaussian's shape.</param>
/// <param name="Reference">The reference light curve, if any.</param>
/// <param name="Catalog">The catalogue, if any.</param>
internal sealed record Provenance(string SoftwareVersion, string Input, string Prf, string? Reference, string? Catalog);

/// <summary>The joint curve in a few numbers, as medians over the fitted cadences.</summary>
/// <param name="Flux">In e-/s.</param>
/// <param name="FluxError">In e-/s.</param>
/// <param name="Sky">In e-/s per pixel.</param>
/// <param name="PointNoise">Robust scatter of successive differences over √2, e-/s: the noise to set beside the bound.</param>
/// <param name="ReducedChiSquare">Chi-square for each degree of freedom.</param>
internal sealed record CurveFigures(double Flux, double FluxError, double Sky, double PointNoise, double ReducedChiSquare);
