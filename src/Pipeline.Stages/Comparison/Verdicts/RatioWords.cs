using static System.FormattableString;

namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>A ratio of two noises, ours over theirs, in words.</summary>
internal static class RatioWords
{
    // A difference under this rounds to 0%.
    private const double Tie = 0.005;

    /// <summary>−1 where ours has lower noise, 1 where it has higher, and 0 for a tie.</summary>
    public static int Side(double ratio) => Math.Abs(ratio - 1) <= Tie ? 0 : Math.Sign(ratio - 1);

    /// <summary>Words to follow "has", such as "20% lower noise than SPOC PDCSAP".</summary>
    public static string Against(double ratio, string other) => Side(ratio) switch
    {
        0 => $"the same noise as {other}",
        < 0 => Invariant($"{Math.Min(99, 100 * (1 - ratio)):F0}% lower noise than {other}"),
        _ when ratio < 2 => Invariant($"{100 * (ratio - 1):F0}% higher noise than {other}"),
        _ => Invariant($"{ratio:F1} times the noise of {other}"),
    };
}
