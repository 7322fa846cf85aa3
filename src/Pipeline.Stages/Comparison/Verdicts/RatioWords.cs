using static System.FormattableString;

namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>A ratio of two noises, ours over theirs, in words.</summary>
internal static class RatioWords
{
    // A difference under this rounds to 0%.
    private const double Tie = 0.005;

    /// <summary>−1 where ours is quieter, 1 where it is noisier, and 0 for a tie.</summary>
    public static int Side(double ratio) => Math.Abs(ratio - 1) <= Tie ? 0 : Math.Sign(ratio - 1);

    /// <summary>Such as "20% quieter than SPOC PDCSAP".</summary>
    public static string Against(double ratio, string rival) => Side(ratio) switch
    {
        0 => $"as quiet as {rival}",
        < 0 => Invariant($"{Math.Min(99, 100 * (1 - ratio)):F0}% quieter than {rival}"),
        _ when ratio < 2 => Invariant($"{100 * (ratio - 1):F0}% noisier than {rival}"),
        _ => Invariant($"{ratio:F1} times as noisy as {rival}"),
    };
}
