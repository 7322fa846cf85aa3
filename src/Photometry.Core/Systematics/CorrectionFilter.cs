using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// The target's filter less the instrument's. The correction is what the fitted flux differs from its output by. The star cancels
/// in that difference, so the correction is known in a transit too.
/// </summary>
internal sealed class CorrectionFilter
{
    // A frame follows the smooth correction unless it departs from it by more than so many standard deviations.
    private const double DepartureSigmas = 4;

    // Light that the instrument does not explain, such as a neighbour's flare, may add this many times its reach to the filter.
    private const double UnexplainedSpread = 3;

    // The filter and the fit may differ by this share of the target's own outburst, because the PRF is not exact.
    private const double ResponseSpread = 0.05;

    // The frames that give the usual departure.
    private const int SampleSize = 512;

    private readonly Instrument instrument;
    private readonly double[] white;
    private readonly float[] forRates;

    // 0 for a saturated star, of which the filter measures only the instrument's part.
    private readonly double fluxShare;

    // In e-/s: what makes the correction's median zero.
    private readonly double level;

    public CorrectionFilter(TimeBins bins, PixelFilters filters, Instrument instrument, double[] coefficients, bool saturated)
    {
        (this.instrument, fluxShare) = (instrument, saturated ? 0 : 1);
        white = instrument.Filter(Array.ConvertAll(coefficients, value => -value));
        Elementwise.AddScaled(filters[0], fluxShare, white.AsSpan());
        forRates = SingleMatrix.Rounded(filters.ForRates(white));

        var (outputs, rough) = (new float[bins.Count], new double[bins.Count]);
        bins.Images.Project(forRates, outputs);
        for (var bin = 0; bin < rough.Length; bin++)
        {
            rough[bin] = (fluxShare * bins.Flux[bin]) - outputs[bin];
        }

        var smooth = AdaptiveSmoother.Smooth(bins.Cells, rough, bins.Weights);
        level = Robust.Median(smooth);
        Smooth = Array.ConvertAll(smooth, value => value - level);
    }

    /// <summary>The correction in the fine bins, smoothed as much as its noise allows, in e-/s.</summary>
    public double[] Smooth { get; }

    /// <summary>Lets the correction follow single frames of bad pointing, which the bins smooth over, and enlarges its error in an outburst.</summary>
    /// <param name="stamp">The frames.</param>
    /// <param name="frames">The smooth correction of each, which is changed in place.</param>
    /// <param name="meanFlux">The target's, in e-/s.</param>
    public void FollowFrames(StampSeries stamp, FrameCorrection frames, double meanFlux)
    {
        var (values, errors, _) = frames;
        var usual = Robust.Spread(Array.ConvertAll(
            RowSample.Indices(values.Length, SampleSize),
            frame => (stamp.Uses[frame] & FrameUse.Binned) != 0 ? Departure(frame) * Math.Sqrt(stamp.Weights[frame]) : double.NaN));

        // A bad pixel partly passes for the instrument. These gains turn what is left of it into all that it adds to the filter.
        var (unexplained, badPixelGains) = (new double[white.Length], instrument.UnexplainedShares());
        Elementwise.Divide<double>(white, badPixelGains, badPixelGains);
        var image = new SingleMatrix(1, stamp.Median.Length, pinned: false);
        var least = Math.Pow(DepartureSigmas * usual, 2);
        for (var frame = 0; frame < values.Length; frame++)
        {
            var departure = stamp.Weights[frame] > 0 ? Departure(frame) : double.NaN;
            if ((stamp.Uses[frame] & FrameUse.Outburst) != 0 && double.IsFinite(departure))
            {
                var miss = Math.Sqrt((departure * departure) + (UnexplainedSpread * UnexplainedSpread * SquaredReach(frame, white)));
                errors[frame] = double.Hypot(errors[frame], Math.Max(miss - (ResponseSpread * Math.Abs(stamp.Flux[frame] - meanFlux)), 0));
            }
            else if (departure * departure * stamp.Weights[frame] > least)
            {
                var reach = SquaredReach(frame, (stamp.Uses[frame] & FrameUse.Clean) != 0 ? white : badPixelGains);
                var doubt = ((least / stamp.Weights[frame]) + (UnexplainedSpread * UnexplainedSpread * reach)) / (departure * departure);
                var share = Math.Max(1 - (doubt * doubt), 0);
                values[frame] += share * departure;
                errors[frame] = Math.Sqrt((errors[frame] * errors[frame]) + (share * ((usual * usual / stamp.Weights[frame]) + reach)));
            }
        }

        double Departure(int frame) => (fluxShare * stamp.Flux[frame]) - stamp.FilterChange(frame, forRates) - level - values[frame];

        // What the frame's unexplained light would add to the filter if its pixels had random signs, beyond their noise.
        double SquaredReach(int frame, double[] gains)
        {
            image[0].Clear();
            stamp.AddChange(frame, 1, image[0]);
            instrument.Unexplained(image, 0, unexplained);
            Elementwise.Multiply<double>(unexplained, gains, unexplained);
            return Math.Max(Elementwise.Dot<double>(unexplained, unexplained) - (Elementwise.Dot<double>(white, gains) / stamp.Weights[frame]), 0);
        }
    }
}
