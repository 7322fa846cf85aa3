using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using static System.FormattableString;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>What one result found at an ephemeris.</summary>
/// <param name="Ephemeris">One of its transit masks.</param>
/// <param name="Events">The number that it measured.</param>
/// <param name="Depth">The share of the target's flux that its curve loses in them.</param>
/// <param name="DepthError">Without the mean flux's error.</param>
/// <param name="Position">Null if the signal was not placed.</param>
/// <param name="Target">Where the result has the target; null without a WCS.</param>
internal sealed record SectorSignal(TransitMask Ephemeris, int Events, double Depth, double DepthError, SignalPosition? Position, SkyPosition? Target)
{
    public static SectorSignal Of(DifferenceImage image, TargetResult result)
    {
        var flux = result.Figures.Flux > 0 ? result.Figures.Flux : double.NaN;
        var (depth, error) = image.StarDepths is [var own, ..] ? (own.Depth, own.Error) : (double.NaN, double.NaN);
        return new(image.Ephemeris, image.Events, depth / flux, error / flux, image.Signal, result.StarCoordinates is [var target, ..] ? target : null);
    }
}

/// <summary>Where a signal is, from all the sectors that placed it.</summary>
/// <param name="Sky">At the first of those sectors' epoch.</param>
/// <param name="OffsetArcseconds">From the target.</param>
/// <param name="ErrorArcseconds">The root mean square distance to the truth.</param>
/// <param name="Results">The number that placed it.</param>
internal sealed record JoinedPosition(SkyPosition Sky, double OffsetArcseconds, double ErrorArcseconds, int Results)
{
    // A twentieth of a pixel: what the sectors' errors may have in common, as when one companion draws the fit in all of them.
    private const double SharedErrorArcseconds = 1;

    public double OffsetSigmas => OffsetArcseconds / ErrorArcseconds;

    public bool IsOffTarget => OffsetSigmas > SignalPosition.ExcludedSigmas;

    /// <summary>The weighted mean of the offsets from the target, which are free of each WCS's error and of proper motion. Null if none was placed.</summary>
    public static JoinedPosition? Of(IEnumerable<SectorSignal> signals)
    {
        var placed = signals
            .Where(signal => signal is { Position.Sky: not null, Target: not null })
            .Select(signal => (
                Target: SkyVector.Towards(signal.Target!.Value),
                Offset: SkyVector.Towards(signal.Position!.Sky!.Value).Plus(SkyVector.Towards(signal.Target.Value), -1),
                Weight: Math.Pow(SkyOffset.NominalPixelArcseconds * signal.Position.Error, -2)))
            .ToList();
        if (placed.Count == 0)
        {
            return null;
        }

        var total = placed.Sum(one => one.Weight);
        var mean = placed.Aggregate(default(SkyVector), (sum, one) => sum.Plus(one.Offset, one.Weight / total));

        // Sectors that disagree widen the error.
        var misfit = placed.Sum(one => one.Weight * Math.Pow(Arcseconds(one.Offset.DistanceTo(mean)), 2)) / Math.Max(placed.Count - 1, 1);
        var error = Math.Max(Math.Sqrt(Math.Max(misfit, 1) / total), SharedErrorArcseconds);
        return new(placed[0].Target.Plus(mean, 1).ToPosition(), Arcseconds(mean.Length), error, placed.Count);

        static double Arcseconds(double radians) => 3600 * double.RadiansToDegrees(radians);
    }
}

/// <summary>One ephemeris's signal in all the results that gave rows to a joined curve.</summary>
/// <param name="Ephemeris">A transit mask of at least one of them.</param>
/// <param name="Sectors">Each such result's index among the members, its sector (0 if unknown) and what it found.</param>
internal sealed record JoinedSignal(TransitMask Ephemeris, IReadOnlyList<(int Member, int Sector, SectorSignal Signal)> Sectors)
{
    public JoinedPosition? Position { get; } = JoinedPosition.Of(Sectors.Select(sector => sector.Signal));

    public static List<JoinedSignal> Of(IReadOnlyList<JoinedMember> members) =>
    [
        .. members.Index()
            .Where(member => member.Item.Rows > 0)
            .SelectMany(member => member.Item.Signals.Select(signal => (member.Index, member.Item.Source.Identity.Sector?.Number ?? 0, Signal: signal)))
            .GroupBy(found => found.Signal.Ephemeris)
            .Select(group => new JoinedSignal(group.Key, [.. group])),
    ];

    public string Claim() => SignalWords.Claim(Ephemeris, Position?.IsOffTarget);

    public string Evidence() => Position is { } at
        ? Invariant($"By {at.Results} of {Sectors.Count} results it lies {at.OffsetArcseconds:F1} +- {at.ErrorArcseconds:F1} arcsec ({at.OffsetSigmas:F1} sigma) ")
            + Invariant($"from the target, at RA {at.Sky.RaDegrees:F4}, Dec {at.Sky.DecDegrees:F4}.")
        : "No result places it on the sky.";

    public string Statement() => $"{Claim()} {Evidence()}";
}
