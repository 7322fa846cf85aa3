using Photometry.Core.Algebra;
using Photometry.Core.Imaging;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// The cadences in and around one event, with weights that give the flux out of transit less the flux in it. The first is a
/// straight line through both flanks, so a steady drift cancels even if the flanks are unequal.
/// </summary>
/// <param name="Rows">The cadences' rows in the file.</param>
/// <param name="Weights">One for each. They sum to 1 on the flanks and to −1 in transit.</param>
internal sealed record TransitWindow(int[] Rows, double[] Weights)
{
    /// <summary>The variance of the difference, for white noise of variance 1 in each cadence.</summary>
    public double Variance { get; } = Elementwise.Dot(Weights, Weights);

    /// <summary>The window of a brightening.</summary>
    public TransitWindow Negated() => new(Rows, Array.ConvertAll(Weights, weight => -weight));

    /// <summary>The difference in a series that has one entry for each row.</summary>
    public double Difference(ReadOnlySpan<double> series)
    {
        var sum = 0.0;
        for (var i = 0; i < Rows.Length; i++)
        {
            sum += Weights[i] * series[Rows[i]];
        }

        return sum;
    }

    /// <summary>The difference in each pixel, e-/s.</summary>
    public double[] Difference(PixelCube cube)
    {
        // Sums of changes from one frame are small enough for single precision.
        var first = cube.Frame(Rows[0]);
        var sums = new float[first.Length];
        for (var i = 1; i < Rows.Length; i++)
        {
            Elementwise.AddScaledDifference(cube.Frame(Rows[i]), first, Weights[i], sums);
        }

        return Array.ConvertAll(sums, sum => (double)sum);
    }
}

/// <summary>Cadences in time order.</summary>
/// <param name="Rows">Their rows in the file.</param>
/// <param name="Days">Their times, ascending.</param>
internal sealed record CadenceList(int[] Rows, double[] Days)
{
    /// <summary>The indices of those from one time up to another.</summary>
    public Range Between(double start, double end) => FirstFrom(start)..FirstFrom(Math.Max(start, end));

    private int FirstFrom(double day) => Array.BinarySearch(Days, day) is var found && found < 0 ? ~found : found;
}

/// <summary>The events of an ephemeris, and control windows of the same shape between them, which show the noise.</summary>
/// <param name="Events">Those that have cadences in transit and on both flanks.</param>
/// <param name="Controls">In time order.</param>
internal sealed record TransitWindows(IReadOnlyList<TransitWindow> Events, IReadOnlyList<TransitWindow> Controls)
{
    /// <summary>Fewer control windows say too little of the noise.</summary>
    public const int LeastControls = 12;

    /// <summary>The variance of the events' weighted mean, for white noise of variance 1 in each cadence.</summary>
    public double Variance { get; } = 1 / Events.Sum(window => 1 / window.Variance);

    /// <summary>The time from mid-transit at which a flank starts, in days. It allows for a cadence's length and a slightly wrong ephemeris.</summary>
    public static double FlankStart(double duration, double cadence) => (0.6 * duration) + (cadence / 2);

    /// <param name="inTransit">The usable cadences within half a duration of an event.</param>
    /// <param name="outOfTransit">The usable cadences beyond <see cref="FlankStart"/> of every ephemeris.</param>
    /// <param name="period">In days.</param>
    /// <param name="epoch">On the cadences' clock.</param>
    /// <param name="duration">In days.</param>
    /// <param name="cadence">In days.</param>
    public static TransitWindows Of(CadenceList inTransit, CadenceList outOfTransit, double period, double epoch, double duration, double cadence)
    {
        var layout = new WindowLayout(outOfTransit, duration, cadence, period / 2);
        var numbers = inTransit.Days.Select(day => Math.Round((day - epoch) / period)).Distinct();
        return new([.. numbers.Select(number => layout.Around(epoch + (number * period), inTransit)).OfType<TransitWindow>()], layout.Controls());
    }

    /// <summary>An event's weight in the mean. The weights sum to 1.</summary>
    public double Weight(int index) => Variance / Events[index].Variance;

    /// <summary>What makes a control window's difference as noisy as the events' mean.</summary>
    public double ControlScale(int index) => Math.Sqrt(Variance / Controls[index].Variance);

    /// <summary>The weighted mean of a value of each event.</summary>
    public double Mean(ReadOnlySpan<double> values)
    {
        var mean = 0.0;
        for (var i = 0; i < values.Length; i++)
        {
            mean += Weight(i) * values[i];
        }

        return mean;
    }

    /// <summary>The variance of that mean, from the values' scatter; 0 for a single event.</summary>
    public double ScatterVariance(double[] values)
    {
        var mean = Mean(values);
        return Events.Count < 2 ? 0 : Mean(Array.ConvertAll(values, value => (value - mean) * (value - mean))) / (Events.Count - 1);
    }

    /// <summary>A light curve's mean loss in transit. Its error is the larger of what the controls and the events' scatter give.</summary>
    public (double Depth, double Error) Depth(ReadOnlyMemory<double> flux)
    {
        var (squares, count) = (0.0, 0);
        for (var i = 0; i < Controls.Count; i++)
        {
            var difference = ControlScale(i) * Controls[i].Difference(flux.Span);
            (squares, count) = double.IsFinite(difference) ? (squares + (difference * difference), count + 1) : (squares, count);
        }

        var depths = Array.ConvertAll([.. Events], window => window.Difference(flux.Span));
        return (Mean(depths), Math.Sqrt(Math.Max(count < LeastControls ? double.NaN : squares / count, ScatterVariance(depths))));
    }
}
