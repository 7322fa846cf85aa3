using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>Says what a difference image shows. The warning, summary.csv, the terminal and the page all take their words from here.</summary>
internal static class SignalWords
{
    public const string NoPointSource =
        "No star explains its difference image, so it is not the target's: it may be scattered light, or a far star's signal along a CCD column.";

    public static string Statement(DifferenceImage image, TargetFit fit) => $"{Claim(image)} {Evidence(image, fit)}";

    public static string Claim(DifferenceImage image) => image.IsPoint ? Claim(image.Ephemeris, image.Signal?.IsOffTarget) : $"{Name(image.Ephemeris)} is no point source.";

    /// <param name="ephemeris">The signal's.</param>
    /// <param name="isOffTarget">Null if it was not placed.</param>
    public static string Claim(TransitMask ephemeris, bool? isOffTarget) =>
        $"{Name(ephemeris)} {isOffTarget switch { null => "cannot be located", true => "is not on the target", false => "is consistent with the target" }}.";

    public static string Evidence(DifferenceImage image, TargetFit fit) => image.Signal is { } signal ? Evidence(signal, fit) : Obstacle(image, fit);

    public static string Evidence(SignalPosition signal, TargetFit fit)
    {
        var offset = Invariant($"{signal.Offset:F2} +- {signal.Error:F2} pixels ({signal.OffsetArcseconds:F1} arcsec, {signal.OffsetSigmas:F1} sigma)");
        return $"It lies {offset} from the target, at {Place(signal.Position, signal.Sky)}. {Candidates(signal, fit.Stars)}".TrimEnd();
    }

    /// <summary>A position on the stamp and, with a WCS, on the sky.</summary>
    public static string Place(StampPosition position, SkyPosition? sky) =>
        Invariant($"stamp pixel {position.X:F2},{position.Y:F2}") + (sky is var (ra, dec) ? Invariant($" (RA {ra:F4}, Dec {dec:F4})") : "");

    /// <summary>The neighbours that a signal's position does not exclude, the nearest first.</summary>
    public static List<FittedStar> OtherCandidates(SignalPosition signal, IReadOnlyList<FittedStar> stars) =>
    [
        .. stars.Skip(1)
            .Where(star => star.Position.DistanceTo(signal.Position) <= SignalPosition.ExcludedSigmas * signal.Error)
            .OrderBy(star => star.Position.DistanceTo(signal.Position)),
    ];

    private static string Name(TransitMask ephemeris) => Invariant($"The signal at P = {ephemeris.PeriodDays} d, epoch {ephemeris.Epoch:0.#####},");

    private static string Obstacle(DifferenceImage image, TargetFit fit) => image switch
    {
        { IsPoint: false } => NoPointSource,
        { Events: 0 } => "No event has usable cadences in transit and on both sides.",
        _ when fit.Diagnostics.Saturated => "The target is saturated, so no PRF fits its difference image.",
        { StarDepths: [{ Error: double.NaN }, ..] } => "There are too few cadences out of transit to measure the noise.",
        { Depth: double.NaN } => "No point source fits the difference image.",
        _ => Invariant($"It is too weak, or its events differ too much: the best source in the difference image loses {image.Depth:F1} +- {image.DepthError:F1} e-/s."),
    };

    private static string Candidates(SignalPosition signal, IReadOnlyList<FittedStar> stars)
    {
        var reach = SignalPosition.ExcludedSigmas * signal.Error;
        if (signal.IsOffTarget)
        {
            var nearest = stars[signal.NearestStar];
            return Distance(nearest) <= reach
                ? Invariant($"The nearest star is {nearest.Name}, {Distance(nearest):F2} pixels from it.")
                : "No fitted star is there, so its source may be too faint or too close to resolve.";
        }

        var candidates = OtherCandidates(signal, stars);
        return candidates switch
        {
            [] => "No fitted neighbour is within 3 sigma of it.",
            [var only] => Invariant($"It could also be on {only.Name}, {Distance(only):F2} pixels from it."),
            _ => Invariant($"It could also be on any of {candidates.Count} neighbours; the nearest is {candidates[0].Name}, {Distance(candidates[0]):F2} pixels from it."),
        };

        double Distance(FittedStar star) => star.Position.DistanceTo(signal.Position);
    }
}
