using Photometry.Core.Algebra;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Detrending;

/// <summary>A curve's trend on every row of the file, NaN where there is none that is safe to divide by.</summary>
/// <param name="Values">In the curve's unit.</param>
/// <param name="Refusal">Why the whole curve has no trend, as a clause; null if it has one.</param>
internal sealed record Trend(ReadOnlyMemory<double> Values, string? Refusal)
{
    /// <summary>Says why the named curve has no trend; null if it has one.</summary>
    public Warning? WarningFor(string curve) => Refusal is null ? null : WarningCode.NoTrend.Because($"The {curve} curve has no trend and was not normalised: {Refusal}.");

    /// <summary>A series divided by the trend.</summary>
    public double[] Normalise(ReadOnlySpan<double> series)
    {
        var flat = GC.AllocateUninitializedArray<double>(Values.Length);
        Elementwise.Divide(series, Values.Span, flat);
        return flat;
    }
}
