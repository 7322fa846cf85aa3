using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>The correction of each frame, in e-/s.</summary>
/// <param name="Values">What is to be taken off the flux.</param>
/// <param name="Errors">Its standard error against the frames around, where that is unusually large; elsewhere 0.</param>
/// <param name="SlowErrors">See <see cref="CorrectionErrors.Slow"/>.</param>
internal sealed record FrameCorrection(double[] Values, double[] Errors, double[] SlowErrors)
{
    // A frame follows the smooth correction unless it departs from it by more than so many standard deviations.
    private const double DepartureSigmas = 4;

    // Light that the instrument does not explain, such as a neighbour's flare, may add this many times its reach to the filter.
    private const double UnexplainedSpread = 3;

    // In fine bins: how far the correction's slope at the edge of a gap is taken to go on.
    private const double SlopeBins = 3;

    // The filter and the fit may differ by this share of the target's own outburst, because the PRF is not exact.
    private const double ResponseSpread = 0.05;

    private const int SampleSize = 512;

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
                var onward = (values[nearest] - values[behind]) * Math.Min(distance, SlopeBins * stamp.BinDays) / Math.Max(Math.Abs(times[nearest] - times[behind]), stamp.BinDays);
                var bend = onward - ((value[frame] - values[nearest]) * Math.Min(SlopeBins * stamp.BinDays / distance, 1));
                local[frame] = Math.Sqrt((local[frame] * local[frame]) + (bend * bend) + (diffusion * Math.Max(distance - (SlopeBins * stamp.BinDays), 0)));
            }
        }

        return new(value, local, slow);
    }

    /// <summary>Lets the correction follow single frames of bad pointing, which the bins smooth over.</summary>
    /// <param name="stamp">The frames.</param>
    /// <param name="instrument">Tells the instrument's changes from others.</param>
    /// <param name="filter">Gives the correction, and this object's values are those smoothed.</param>
    /// <param name="meanFlux">The target's, in e-/s.</param>
    public void FollowDepartures(StampSeries stamp, Instrument instrument, CorrectionFilter filter, double meanFlux)
    {
        var image = new SingleMatrix(1, stamp.Median.Length);
        var forRates = SingleMatrix.Rounded(filter.ForRates);
        var sample = RowSample.Indices(Values.Length, SampleSize);
        var usual = Robust.Spread(Array.ConvertAll(
            sample, frame => (stamp.Uses[frame] & FrameUse.Binned) != 0 ? Departure(frame) * Math.Sqrt(stamp.Weights[frame]) : double.NaN));

        // A bad pixel partly passes for the instrument. These gains turn what is left of it into all that it adds to the filter.
        var (unexplained, badPixelGains) = (new double[filter.White.Length], instrument.UnexplainedShares());
        Elementwise.Divide<double>(filter.White, badPixelGains, badPixelGains);
        for (var frame = 0; frame < Values.Length; frame++)
        {
            var departure = Departure(frame);
            if (!(departure * departure * stamp.Weights[frame] > DepartureSigmas * DepartureSigmas * usual * usual))
            {
                continue;
            }

            if ((stamp.Uses[frame] & FrameUse.Outburst) != 0)
            {
                Errors[frame] = double.Hypot(Errors[frame], Math.Max(Math.Abs(departure) - (ResponseSpread * Math.Abs(stamp.Flux[frame] - meanFlux)), 0));
            }
            else
            {
                var gains = (stamp.Uses[frame] & FrameUse.Clean) != 0 ? filter.White : badPixelGains;
                image[0].Clear();
                stamp.AddChange(frame, 1, image[0]);
                instrument.Unexplained(image, 0, unexplained);
                Elementwise.Multiply<double>(unexplained, gains, unexplained);
                var reach = Elementwise.Dot<double>(unexplained, unexplained) - (Elementwise.Dot<double>(filter.White, gains) / stamp.Weights[frame]);
                var noise = usual * usual / stamp.Weights[frame];
                var doubt = (DepartureSigmas * DepartureSigmas * noise) + (UnexplainedSpread * UnexplainedSpread * Math.Max(reach, 0));
                var share = Math.Max(1 - (doubt / (departure * departure)), 0);
                Values[frame] += share * departure;
                Errors[frame] = Math.Sqrt((Errors[frame] * Errors[frame]) + (share * (noise + Math.Max(reach, 0))));
            }
        }

        double Departure(int frame) =>
            stamp.Weights[frame] == 0 ? double.NaN : filter.Correction(stamp.Flux[frame], stamp.FilterChange(frame, forRates)) - Values[frame];
    }
}

/// <summary>Gives the correction, before it is smoothed, from an image and the flux that was fitted to it.</summary>
/// <param name="FluxShare">1 if the filter measures the target, and 0 if it measures only the instrument.</param>
/// <param name="White">The filter for white images.</param>
/// <param name="ForRates">The filter for images in e-/s, less the median image.</param>
/// <param name="Level">In e-/s: what makes the correction's median zero.</param>
internal sealed record CorrectionFilter(double FluxShare, double[] White, double[] ForRates, double Level = 0)
{
    public double Correction(double flux, double output) => (FluxShare * flux) - output - Level;
}
