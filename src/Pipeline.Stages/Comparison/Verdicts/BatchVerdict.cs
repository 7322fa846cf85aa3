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

    private readonly Dictionary<(string Label, string InSentence), List<Entry>> entries = [];

    public void Add(ComparedStar star)
    {
        foreach (var other in star.Verdict.Comparisons.Where(other => other.Ratio > 0))
        {
            var entry = new Entry(star.Name, star.Magnitude, other.Ratio, other.CdppRatio);
            entries.TryAdd((other.Label, other.InSentence), []);
            entries[(other.Label, other.InSentence)].Add(other.Label == CurveNames.Aperture ? entry : entry with { Depth = star.DepthRatio, Flux = star.FluxRatio });
        }
    }

    /// <summary>The references, those with the most stars first, then the aperture. The order in which stars were added does not matter.</summary>
    public List<ComparisonVerdict> Comparisons() =>
    [
        .. entries
            .OrderBy(other => other.Key.Label == CurveNames.Aperture)
            .ThenByDescending(other => other.Value.Count)
            .ThenBy(other => other.Key.Label, StringComparer.Ordinal)
            .Select(other => new ComparisonVerdict(other.Key.Label, other.Key.InSentence, Groups(other.Value), Disagreements(other.Value))),
    ];

    private static List<GroupVerdict> Groups(List<Entry> stars)
    {
        var ranges = stars.Where(star => double.IsFinite(star.Magnitude)).OrderBy(star => star.Magnitude).GroupBy(star => RangeOf(star.Magnitude));
        return [Group("all", stars), .. ranges.Select(range => Group(range.Key, [.. range]))];
    }

    private static GroupVerdict Group(string magnitudes, List<Entry> stars) =>
        GroupVerdict.Of(magnitudes, [.. stars.Select(star => star.Noise)], [.. stars.Select(star => star.Cdpp)]);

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
            .OrderByDescending(star => side * ratio(star))
            .ThenBy(star => star.Name, StringComparer.Ordinal)
            .Take(MostDisagreements)
            .Select(star => new Disagreement(quantity, star.Name, ratio(star)));
    }

    private sealed record Entry(string Name, double Magnitude, double Noise, double Cdpp, double Depth = double.NaN, double Flux = double.NaN);
}
