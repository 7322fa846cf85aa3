using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Photometry.Core.Centroiding;

/// <summary>
/// Turns one axis's noisy shifts into a track. The shifts are split into a running mean (drift) and the rest (jitter),
/// and each part is kept as far as it is seen to exceed its noise. So a bright star is followed cadence by cadence, a
/// faint one only in its drift, and a still one not at all.
/// </summary>
internal static class MotionSmoother
{
    // The running mean is made long enough to reach this error, in pixels, within these bounds.
    private const double DriftError = 0.02;
    private const double ShortestWindowDays = 0.25;
    private const double LongestWindowDays = 2;

    // A shift this many variances from the drift is followed however still the star is otherwise.
    private const double Excursion = 25;

    // No shift counts for more than this many variances in the jitter, so that a few cosmic rays do not pass for it.
    private const double LoudestShift = 50;

    /// <param name="days">The times, ascending.</param>
    /// <param name="shifts">The measured shifts, in pixels; all finite.</param>
    /// <param name="weights">Their inverse variances; 0 where there is no measurement.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    /// <param name="track">Receives the smoothed shifts.</param>
    /// <param name="errors">Receives their errors; NaN where there is no measurement within the window.</param>
    public static void Run(
        ReadOnlySpan<double> days, ReadOnlySpan<double> shifts, ReadOnlySpan<double> weights, double cadenceDays, Span<double> track, Span<double> errors)
    {
        var total = 0.0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        var variance = days.Length / total;
        var window = Math.Clamp(cadenceDays * variance / (DriftError * DriftError), ShortestWindowDays, LongestWindowDays);
        RunningMean(days, shifts, weights, window / 2, track, errors);

        double driftPower = 0, driftNoise = 0, jitterPower = 0;
        for (var i = 0; i < days.Length; i++)
        {
            if (weights[i] > 0)
            {
                driftPower += weights[i] * track[i] * track[i];
                driftNoise += weights[i] * errors[i];
                jitterPower += Arithmetic.Min(weights[i] * (shifts[i] - track[i]) * (shifts[i] - track[i]), LoudestShift);
            }
        }

        // The sum of weight × variance of the mean counts the independent windows.
        var drift = Excess(driftPower / driftNoise, driftNoise) * driftNoise / total;
        var jitter = Excess(jitterPower / days.Length, days.Length) * variance;
        for (var i = 0; i < days.Length; i++)
        {
            var driftGain = drift / (drift + errors[i]);
            var rest = shifts[i] - track[i];
            var motion = Arithmetic.Max(jitter * weights[i], (weights[i] * rest * rest / Excursion) - 1);
            var gain = motion / (1 + motion);
            var mean = driftGain * track[i];
            track[i] = errors[i] > 0 ? mean + (gain * (shifts[i] - mean)) : 0;
            errors[i] = Math.Sqrt(((1 - gain) * (1 - gain) * errors[i]) + (weights[i] > 0 ? gain / weights[i] : jitter));
        }
    }

    /// <summary>Signal over noise in variance, from their measured sum over the noise, less two of its standard errors.</summary>
    private static double Excess(double ratio, double samples) => ratio > 1 ? Math.Max(0, ratio - 1 - (2 * Math.Sqrt(2 / samples))) : 0;

    private static void RunningMean(
        ReadOnlySpan<double> days, ReadOnlySpan<double> shifts, ReadOnlySpan<double> weights, double reach, Span<double> means, Span<double> variances)
    {
        using var weightScratch = new Scratch<double>(days.Length + 1);
        using var sumScratch = new Scratch<double>(days.Length + 1);
        Span<double> weightBefore = weightScratch.Span, sumBefore = sumScratch.Span;
        weightBefore[0] = 0;
        sumBefore[0] = 0;
        double weight = 0, sum = 0;
        for (var i = 0; i < days.Length; i++)
        {
            weightBefore[i + 1] = weight += weights[i];
            sumBefore[i + 1] = sum += weights[i] * shifts[i];
        }

        for (int i = 0, first = 0, end = 0; i < days.Length; i++)
        {
            while (days[first] < days[i] - reach)
            {
                first++;
            }

            while (end < days.Length && days[end] <= days[i] + reach)
            {
                end++;
            }

            weight = weightBefore[end] - weightBefore[first];
            variances[i] = weight > 0 ? 1 / weight : double.NaN;
            means[i] = (sumBefore[end] - sumBefore[first]) * variances[i];
        }
    }
}
