using Photometry.Core.Statistics;
using static System.FormattableString;

namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>Our curves against one other kind of curve, over a group of stars.</summary>
/// <param name="Magnitudes">"all", or a range of TESS magnitude.</param>
/// <param name="Stars">How many have a ratio of target_ppm.</param>
/// <param name="Ratio">The median of their verdicts' ratios, ours over theirs.</param>
/// <param name="Error">The median's standard error; NaN for too few stars.</param>
/// <param name="Wins">The fraction of the stars on which ours has lower noise.</param>
/// <param name="Losses">The share on which theirs has. The rest are ties.</param>
/// <param name="CdppRatio">The median ratio of the one-hour CDPPs.</param>
internal sealed record GroupVerdict(string Magnitudes, int Stars, double Ratio, double Error, double Wins, double Losses, double CdppRatio)
{
    private const int LeastStars = 5;

    // A median within this many errors of 1 shows no difference.
    private const double LeastSignificance = 2;

    /// <summary>The median ratio of target_ppm alone, variable stars' too, and its error.</summary>
    public (double Ratio, double Error) ByTargetPpm { get; init; }

    /// <param name="magnitudes">The group's name.</param>
    /// <param name="ratios">Each star's ratio of noise; finite, and at least one.</param>
    /// <param name="cdppRatios">Each star's ratio of CDPP, or NaN.</param>
    public static GroupVerdict Of(string magnitudes, double[] ratios, double[] cdppRatios)
    {
        // The number of stars below the true median is binomial, so these quantiles lie one error either side of it, whatever the distribution.
        var reach = 0.5 / Math.Sqrt(ratios.Length);
        var error = ratios.Length < LeastStars ? double.NaN : (Robust.Quantile(ratios, 0.5 + reach) - Robust.Quantile(ratios, 0.5 - reach)) / 2;
        return new(magnitudes, ratios.Length, Robust.Median(ratios), error, Share(-1), Share(1), Robust.Median(cdppRatios));

        double Share(int side) => (double)Array.FindAll(ratios, ratio => RatioWords.Side(ratio) == side).Length / ratios.Length;
    }

    /// <summary>The verdict in a sentence.</summary>
    public string Claim(string other)
    {
        var stars = Stars == 1 ? "1 star" : Invariant($"{Stars:N0} stars");
        if (double.IsNaN(Error))
        {
            return $"On {stars}, too few to judge by, jointphot has {RatioWords.Against(Ratio, other)}.";
        }

        return Math.Abs(Ratio - 1) <= LeastSignificance * Error
            ? $"Over {stars}, jointphot shows no significant difference from {other}."
            : $"Over {stars}, jointphot has {RatioWords.Against(Ratio, other)}.";
    }

    /// <summary>The figures behind <see cref="Claim"/>.</summary>
    public string Evidence() =>
        Invariant($"The median ratio of noise is {Ratio:F3}") + (double.IsNaN(Error) ? "" : Invariant($" with an error of {Error:F3}"))
        + Invariant($". jointphot has lower noise on {100 * Wins:F0}% of the stars, and higher on {100 * Losses:F0}%.");
}
