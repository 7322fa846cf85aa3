using System.Runtime.CompilerServices;

namespace Photometry.Core.Imaging;

/// <summary>
/// Converts between rates (e-/s) and the counts (e-) that the Poisson likelihood wants. Read noise enters as extra
/// counts of the same variance, as in the paper.
/// </summary>
/// <param name="LiveSeconds">Time in a cadence during which light is collected: NREADOUT × INT_TIME.</param>
/// <param name="ReadVariance">Read-noise variance of a pixel in one cadence, e-²: NREADOUT × read noise².</param>
internal readonly record struct DetectorNoise(double LiveSeconds, double ReadVariance)
{
    /// <summary>The counts, in e-, of a pixel with the given rate in e-/s.</summary>
    public double Counts(double rate) => (rate * LiveSeconds) + ReadVariance;

    /// <summary>Photon and read variance, in (e-/s)², of a pixel with the given rate in e-/s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateVariance(double rate) => Counts(rate < 0 ? 0 : rate) / (LiveSeconds * LiveSeconds);
}
