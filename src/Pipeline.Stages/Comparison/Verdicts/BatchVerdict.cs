using Photometry.Core.Statistics;
using Pipeline.Stages.Comparison.Scatter;
using static System.FormattableString;

namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>A star on which two curves disagree.</summary>
/// <param name="Quantity">"noise", "depth" or "mean flux".</param>
/// <param name="Target">Its name in the output folder.</param>
/// <param name="Ratio">Ours over theirs.</param>
internal sealed record Disagreement(string Quantity, string Target, double Ratio);

/// <summary>A batch's verdict against one kind of curve.</summary>
/// <param name="Label">As in <see cref="CurveComparison"/>.</param>
/// <param name="InSentence">As in <see cref="CurveComparison"/>.</param>
/// <param name="Groups">All the stars, then each range of magnitude that has any, brightest first.</param>
/// <param name="Disagreements">For each quantity, the stars with the highest ratios over 1, then those with the lowest under 1.</param>
internal sealed record ComparisonVerdict(string Label, string InSentence, IReadOnlyList<GroupVerdict> Groups, IReadOnlyList<Disagreement> Disagreements)
{
    public string Claim => Groups[0].Claim(InSentence);
}

/// <summary>Gathers a batch's stars one at a time, keeping a few numbers of each, and says how our curves compare with each other kind.</summary>
internal sealed class BatchVerdict
{
    // On each side of 1, so that large wins cannot crowd out the losses.
    private const int MostDisagreements = 5;

    // The ranges of magnitude are 2 wide between these two, and open beyond them.
    private const int BrightestEdge = 8;
    private const int FaintestEdge = 16;
    private const int RangeWidth = 2;

    private readonly Dictionary<string, Kind> kinds = [];

    public void Add(ComparedStar star)
    {
        foreach (var other in star.Verdict.Comparisons.Where(other => other.Ratio > 0))
        {
            var entry = new Entry(star.Name, star.Star, star.Magnitude, other.NoiseRatio, other.Ratio, other.CdppRatio);
            kinds.TryAdd(other.Label, new(other.Label, other.InSentence, []));
            kinds[other.Label].Stars.Add(other.Label == CurveNames.Aperture ? entry : entry with { Depth = star.DepthRatio, Flux = star.FluxRatio });
        }
    }

    /// <summary>The references, those with the most stars first, then the aperture. The order in which stars were added does not matter.</summary>
    public List<ComparisonVerdict> Comparisons() =>
    [
        .. kinds.Values
            .Order(ByNumberThenName<Kind>(kind => kind.Label == CurveNames.Aperture ? 0 : -kind.Stars.Count, kind => kind.Label))
            .Select(kind => new ComparisonVerdict(kind.Label, kind.InSentence, Groups(OneForEachStar(kind.Stars)), Disagreements(kind.Stars))),
    ];

    private static Comparer<T> ByNumberThenName<T>(Func<T, double> number, Func<T, string> name) =>
        Comparer<T>.Create((a, b) => number(a).CompareTo(number(b)) is not 0 and var order ? order : string.CompareOrdinal(name(a), name(b)));

    private static List<GroupVerdict> Groups(List<Entry> stars)
    {
        var brightestFirst = stars.Where(star => double.IsFinite(star.Magnitude)).Order(ByNumberThenName<Entry>(star => star.Magnitude, star => star.Name));
        return [Group("all", [.. stars]), .. brightestFirst.GroupBy(star => RangeOf(star.Magnitude)).Select(range => Group(range.Key, [.. range]))];
    }

    /// <summary>A star's sectors are not independent trials, so it counts once, with their medians.</summary>
    private static List<Entry> OneForEachStar(List<Entry> results) => [.. results.GroupBy(result => result.Star).Select(star =>
    {
        Entry[] own = [.. star];
        return own is [var only] ? only : new(star.Key, star.Key, Median(one => one.Magnitude), Median(one => one.Noise), Median(one => one.Target), Median(one => one.Cdpp));

        double Median(Converter<Entry, double> figure) => Robust.Median(Array.ConvertAll(own, figure));
    })];

    private static GroupVerdict Group(string magnitudes, Entry[] stars)
    {
        var byTargetPpm = GroupVerdict.Of(magnitudes, Array.ConvertAll(stars, star => star.Target), []);
        var verdict = GroupVerdict.Of(magnitudes, Array.ConvertAll(stars, star => star.Noise), Array.ConvertAll(stars, star => star.Cdpp));
        return verdict with { ByTargetPpm = (byTargetPpm.Ratio, byTargetPpm.Error) };
    }

    private static string RangeOf(double magnitude)
    {
        var start = RangeWidth * Math.Floor(magnitude / RangeWidth);
        return start switch
        {
            < BrightestEdge => Invariant($"under {BrightestEdge}"),
            >= FaintestEdge => Invariant($"{FaintestEdge} and over"),
            _ => Invariant($"{start} to {start + RangeWidth}"),
        };
    }

    private static List<Disagreement> Disagreements(List<Entry> stars) =>
        [.. Furthest(stars, "noise", star => star.Noise), .. Furthest(stars, "depth", star => star.Depth), .. Furthest(stars, "mean flux", star => star.Flux)];

    private static IEnumerable<Disagreement> Furthest(List<Entry> stars, string quantity, Func<Entry, double> ratio)
    {
        return OnSide(1).Concat(OnSide(-1));

        IEnumerable<Disagreement> OnSide(int side) => stars
            .Where(star => ratio(star) > 0 && RatioWords.Side(ratio(star)) == side)
            .Order(ByNumberThenName<Entry>(star => -side * ratio(star), star => star.Name))
            .Take(MostDisagreements)
            .Select(star => new Disagreement(quantity, star.Name, ratio(star)));
    }

    private sealed record Kind(string Label, string InSentence, List<Entry> Stars);

    private sealed record Entry(
        string Name, string Star, double Magnitude, double Noise, double Target, double Cdpp, double Depth = double.NaN, double Flux = double.NaN);
}
