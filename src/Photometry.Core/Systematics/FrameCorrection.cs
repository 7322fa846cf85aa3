using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>The correction of each frame, in e-/s.</summary>
/// <param name="Values">What is to be taken off the flux.</param>
/// <param name="Errors">Its standard error against the frames around, where that is unusually large; elsewhere 0.</param>
/// <param name="SlowErrors">See <see cref="CorrectionErrors.Slow"/>.</param>
internal sealed record FrameCorrection(double[] Values, double[] Errors, double[] SlowErrors)
{
    // In fine bins: how far the correction's slope at the edge of a gap is taken to go on.
    private const double SlopeBins = 3;

    /// <summary>Interpolates a correction between the fine bins, and holds it constant beyond them. Its errors grow with the distance from a bin.</summary>
    public static FrameCorrection Interpolated(StampSeries stamp, double[] times, double[] values, CorrectionErrors errors)
    {
        var days = stamp.Frames.Days.Span;
        var (value, local, slow) = (new double[days.Length], new double[days.Length], new double[days.Length]);

        // The variance gained in a day by a random walk that wanders as far as the correction does.
        var diffusion = 6 * Math.Pow(Moments.SampleStd(values), 2) / (times[^1] - times[0]);
        for (int frame = 0, left = 0; frame < days.Length; frame++)
        {
            while (left + 2 < times.Length && times[left + 1] <= days[frame])
            {
                left++;
            }

            var share = Math.Clamp((days[frame] - times[left]) / (times[left + 1] - times[left]), 0, 1);
            value[frame] = double.Lerp(values[left], values[left + 1], share);
            local[frame] = double.Lerp(errors.Local[left], errors.Local[left + 1], share);
            slow[frame] = double.Lerp(errors.Slow[left], errors.Slow[left + 1], share);

            var nearest = share < 0.5 ? left : left + 1;
            var distance = Math.Abs(days[frame] - times[nearest]);
            if ((stamp.Uses[frame] & FrameUse.Binned) == 0 && distance > stamp.BinDays / 2)
            {
                var behind = Math.Clamp(days[frame] > times[nearest] ? nearest - 1 : nearest + 1, 0, times.Length - 1);
                var slope = (values[nearest] - values[behind]) / Math.Max(Math.Abs(times[nearest] - times[behind]), stamp.BinDays);
                var onward = Math.Min(distance, SlopeBins * stamp.BinDays);
                var bend = onward * (slope - ((value[frame] - values[nearest]) / distance));
                local[frame] = Math.Sqrt((local[frame] * local[frame]) + (bend * bend) + (diffusion * (distance - onward)));
            }
        }

        return new(value, local, slow);
    }
}
