using Pipeline.Stages.Comparison.Scatter;

namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>Our curve set against another of the same star. Each ratio is ours over theirs, and NaN where it cannot be obtained.</summary>
/// <param name="Label">What the other curve is called: "aperture", or such as "SPOC PDCSAP".</param>
/// <param name="Noise">Its noise.</param>
/// <param name="Ratio">Of target_ppm.</param>
/// <param name="CdppRatio">Of the one-hour CDPP, in ppm of the target's flux.</param>
internal sealed record CurveComparison(string Label, CurveNoise Noise, double Ratio, double CdppRatio)
{
    /// <summary>For a variable star, whose target_ppm would count against the curve in which its own signal is deeper.</summary>
    public bool IsByCdpp { get; init; }

    /// <summary>The ratio that is the verdict.</summary>
    public double NoiseRatio => IsByCdpp ? CdppRatio : Ratio;

    public string InSentence => Label == CurveNames.Aperture ? "the aperture" : Label;
}

/// <summary>Which curve of a star has the lowest noise. The terminal, summary.csv, the page and the index all take their verdict from here.</summary>
/// <param name="Curve">The name of our main curve.</param>
/// <param name="Noise">Its noise.</param>
/// <param name="Aperture">That curve against our aperture's.</param>
/// <param name="Reference">Against the reference; null without one.</param>
/// <param name="IsVariable">Whether the pixels show the star varying, or our curve and the aperture's vary alike and by far more than the noise.</param>
internal sealed record StarVerdict(string Curve, CurveNoise Noise, CurveComparison Aperture, CurveComparison? Reference, bool IsVariable)
{
    public const string Measure = "target_ppm, the one-hour noise in ppm of the target's own flux, or for a variable star the one-hour CDPP";

    private const int LongestAuthor = 20;

    // A star is variable if its detrended one-hour scatter is this many CDPPs, or its whole scatter this many times that of a detrended cadence.
    private const double FastVariation = 1.5;
    private const double SlowVariation = 3;

    // Two variations are of the same size within this factor.
    private const double SameSize = 1.5;

    /// <summary>The reference first, as the one that users ask about.</summary>
    public IReadOnlyList<CurveComparison> Comparisons => Reference is null ? [Aperture] : [Reference, Aperture];

    /// <summary>Whether it is the star's variation, more than noise, that target_ppm measures.</summary>
    public bool VariationDominates => IsVariable && Noise.Target > FastVariation * Noise.TargetCdpp;

    /// <param name="scatter">The star's scatter table.</param>
    /// <param name="author">Who made the reference, if that is known.</param>
    /// <param name="knownToVary">Whether the fit found variation at the target's position.</param>
    public static StarVerdict Of(IReadOnlyList<ScatterRow> scatter, string? author, bool knownToVary = false)
    {
        var curve = CurveNames.Leading(scatter);
        var ours = CurveNoise.Of(scatter, curve);
        var aperture = Against(CurveNames.Aperture, CurveNames.Aperture);
        var series = CurveNames.ComparedSeries(scatter.Select(row => row.Curve));
        var reference = series is null ? null : Against(series, ReferenceLabel(author, series));

        // A reference may have been detrended, so it is not used for this. Before correction, slow systematics would pass for the star's.
        var variesFast = IsShared(ours.Target, aperture.Noise.Target, FastVariation * ours.TargetCdpp);
        var variesSlowly = IsShared(ours.Total * ours.Dilution, aperture.Noise.Total * aperture.Noise.Dilution, SlowVariation * ours.Robust * ours.Dilution);
        var isVariable = knownToVary || variesFast || (variesSlowly && curve == CurveNames.Corrected);
        return new(curve, ours, Ranked(aperture), reference is null ? null : Ranked(reference), isVariable);

        CurveComparison Ranked(CurveComparison other) => other with { IsByCdpp = isVariable && other.Ratio > 0 && other.CdppRatio > 0 };

        CurveComparison Against(string name, string label)
        {
            var theirs = CurveNoise.Of(scatter, name);
            return new(label, theirs, RatioOf(ours.Target, theirs.Target), RatioOf(ours.TargetCdpp, theirs.TargetCdpp));
        }
    }

    /// <summary>Such as "SPOC PDCSAP".</summary>
    public static string ReferenceLabel(string? author, string series) =>
        $"{(author?.Length > LongestAuthor ? $"{author[..LongestAuthor]}…" : author)} {series.ToUpperInvariant()}".Trim();

    /// <summary>One sentence on one comparison.</summary>
    public string Claim(CurveComparison other)
    {
        if (double.IsNaN(other.Ratio))
        {
            return $"There is no verdict against {other.InSentence}.";
        }

        return $"The {CurveNames.InWords(Curve)} curve has {RatioWords.Against(other.NoiseRatio, other.InSentence)}.";
    }

    /// <summary>The whole verdict with its measure, for a table or a terminal.</summary>
    public string Statement()
    {
        var claims = Comparisons.Where(other => other.Ratio > 0).Select(other => RatioWords.Against(other.NoiseRatio, other.InSentence)).ToList();
        return claims.Count == 0
            ? "The curves cannot be ranked by target_ppm."
            : $"By {(Comparisons.Any(other => other.IsByCdpp) ? "CDPP, as the star is variable" : "target_ppm")}, "
                + $"the {CurveNames.InWords(Curve)} curve has {string.Join(", and ", claims)}.";
    }

    // The star's variation has the same size in both curves. Systematics and a neighbour's variation seldom do.
    private static bool IsShared(double ours, double aperture, double least) =>
        Math.Min(ours, aperture) > least && Math.Max(ours, aperture) < SameSize * Math.Min(ours, aperture);

    private static double RatioOf(double ours, double theirs) => ours > 0 && theirs > 0 ? ours / theirs : double.NaN;
}
