using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>Passes on what the parts of a joined light curve were warned of, and says where they are not alike.</summary>
internal static class JoinWarnings
{
    // The cameras and the PRF's errors move a star's measured flux by about a tenth from one sector to another.
    private const double LargestFluxRatio = 1.25;

    public static List<Warning> Of(IReadOnlyList<JoinedMember> members, IReadOnlyList<JoinedSignal> signals)
    {
        var used = members.Where(member => member.Rows > 0).ToList();
        List<Warning> warnings =
        [
            .. signals.Where(signal => signal.Position is { IsOffTarget: true }).Select(signal => WarningCode.SignalOffTarget.Because(signal.Statement())),
            .. OfMembers(used),
        ];
        Warn(
            WarningCode.NotCorrected,
            member => !member.HasCorrectedFlux,
            sectors => $"In {sectors} the flux is not corrected for systematics: an earlier release made it. Run it again.");
        Warn(
            WarningCode.NotCorrected,
            member => member.HasCorrectedFlux && !member.IsCorrected,
            sectors => $"In {sectors} the correction of systematics was off, or could not be made.");
        Warn(
            WarningCode.TimeDoubtful,
            member => !member.HasStarTime,
            sectors => $"In {sectors} the times are the pixel file's, not barycentred for this star.");
        Warn(WarningCode.Saturated, member => member.IsSaturated, sectors => $"In {sectors} the star is saturated, and its flux is an aperture sum.");
        Warn(WarningCode.Blended, member => member.IsBlended, sectors => $"In {sectors} the star cannot be told from a neighbour.");

        // A member that was read has a recipe, and one that could be normalised has a median.
        var lost = members.Where(member => member.Recipe.Length > 0 && double.IsNaN(member.MedianFlux)).ToList();
        if (lost.Count > 0)
        {
            warnings.Add(WarningCode.SectorLeftOut.Because($"In {Sectors(lost)} a result was left out, because its median flux is not clearly above zero."));
        }

        if (used.DistinctBy(member => member.Recipe).Count() > 1)
        {
            warnings.Add(WarningCode.SectorsDiffer.Because("The results were made with different settings or versions. Run all their pixel files in one command to make them alike."));
        }

        var places = used.Select(member => member.Source.Identity.Position).OfType<SkyPosition>().ToList();
        var arcseconds = 3600 * double.RadiansToDegrees(places.Select(place => SkyVector.Separation(places[0], place)).DefaultIfEmpty().Max());
        if (arcseconds > SkyOffset.NominalPixelArcseconds)
        {
            warnings.Add(WarningCode.TargetPosition.Because(
                Invariant($"The results' positions differ by up to {arcseconds:F0} arcseconds. ")
                + "Unless that is the star's proper motion, they are of different stars: check any --target-pixel."));
        }

        var faintest = used.MinBy(member => member.MedianFlux);
        var brightest = used.MaxBy(member => member.MedianFlux);
        if (faintest is not null && brightest!.MedianFlux > LargestFluxRatio * faintest.MedianFlux)
        {
            var ratio = brightest.MedianFlux / faintest.MedianFlux;
            warnings.Add(WarningCode.SectorsDiffer.Because(
                Invariant($"The median flux of {Sectors([brightest])} is {ratio:F2} times that of {Sectors([faintest])}. ")
                + "Unless the star changed, other stars' light differs between them, and so will depths and amplitudes."));
        }

        return [.. warnings.OrderBy(warning => warning.Code.Rank)];

        void Warn(WarningCode code, Predicate<JoinedMember> applies, Func<string, string> warning)
        {
            var affected = used.FindAll(applies);
            if (affected.Count > 0)
            {
                warnings.Add(code.Because(warning(Sectors(affected))));
            }
        }
    }

    /// <summary>One warning for each code, in the words of the first sector that has it. Those without a code can only be told apart by their words.</summary>
    private static IEnumerable<Warning> OfMembers(List<JoinedMember> used) => used
        .SelectMany(member => member.Warnings.Select(warning => (Member: member, Warning: warning)))
        .Where(found => found.Warning.Code != WarningCode.Saturated && found.Warning.Code != WarningCode.Blended)
        .GroupBy(found => (found.Warning.Code, found.Warning.Code == WarningCode.Uncoded ? found.Warning.Message : ""))
        .Select(group =>
        {
            var first = group.First().Member;
            var others = group.Select(found => found.Member).Where(member => member.Source.Identity.Sector != first.Source.Identity.Sector).ToList();
            var words = string.Join(' ', group.Where(found => found.Member == first).Select(found => found.Warning.Message));
            return group.Key.Code.Because($"In {Sectors([first])}: {words}{(others.Count > 0 ? $" The like was found in {Sectors(others)}." : "")}");
        });

    private static string Sectors(IEnumerable<JoinedMember> members)
    {
        var names = members.Select(member => member.Source.Identity.Sector?.ToString() ?? "unknown").Distinct().ToList();
        return $"{(names.Count == 1 ? "sector" : "sectors")} {string.Join(", ", names)}";
    }
}
