using System.Numerics;
using Photometry.Core.Algebra;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Smoothing;
using Photometry.Core.Statistics;

namespace Photometry.Core.Signals;

/// <summary>Finds a curve's lasting variation, periodic or not, and weights that give each pixel's share in it.</summary>
internal sealed class CurveVariation
{
    // Power over the mean around it: an amplitude of 7 sigma.
    private const double LeastPower = 24.5;
    private const int MostPeaks = 2;

    // In cycles over the whole span, which is also the width of a peak. Slower variation cannot be told from drift.
    private const double LeastCycles = 5;
    private const double PeakWidth = 2;
    private const int Surroundings = 16;

    private const double LongGapDays = 0.5;

    private readonly EvenFrames frames;
    private readonly CadenceList filled;
    private readonly double[] curve;

    /// <param name="frames">The bins.</param>
    /// <param name="flux">The curve on them.</param>
    public CurveVariation(EvenFrames frames, double[] flux)
    {
        this.frames = frames;
        filled = frames.Filled;
        curve = WithoutDrift(Array.ConvertAll(filled.Rows, bin => flux[bin]));
    }

    private double SpanDays => frames.Days.Length * frames.BinDays;

    /// <summary>In days, the strongest first, with no harmonic of a stronger one.</summary>
    public double[] Periods()
    {
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)(3 * frames.Days.Length))];
        for (var i = 0; i < curve.Length; i++)
        {
            spectrum[filled.Rows[i]] = curve[i];
        }

        FourierTransform.Forward(spectrum);
        var power = Array.ConvertAll(spectrum[..(spectrum.Length / 2)], value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary));
        var perCycle = (double)spectrum.Length / frames.Days.Length;
        var reach = (int)(Surroundings * perCycle);

        // The median of the power of noise is ln 2 of its mean. Slow variation rises towards 0, so a peak must top its surroundings too.
        List<Peak> peaks = [];
        for (var k = (int)(LeastCycles * perCycle); k < power.Length - reach; k++)
        {
            var around = power.AsSpan(Math.Max(k - reach, k / 3)..(k + Math.Min(reach, k)));
            if (IsHighest(around, power[k]) && power[k] * Math.Log(2) > LeastPower * Robust.Median(around))
            {
                peaks.Add(new(k / perCycle, power[k]));
            }
        }

        List<double> chosen = [];
        foreach (var (cycles, _) in peaks.OrderByDescending(peak => peak.Power))
        {
            chosen.AddRange(chosen.Count < MostPeaks && !chosen.Exists(other => IsHarmonic(cycles, other) || IsHarmonic(other, cycles)) ? [cycles] : []);
        }

        return Array.ConvertAll([.. chosen], cycles => SpanDays / cycles);
    }

    /// <summary>One window, in phase with the curve at a period. The controls are those of the frequencies on both sides of it.</summary>
    public TransitWindows Windows(double periodDays)
    {
        var cycles = SpanDays / periodDays;
        var (cosine, sine) = Waves(cycles);
        var inPhase = new double[curve.Length];
        Elementwise.AddScaled(cosine, Elementwise.Dot(cosine, curve), inPhase);
        Elementwise.AddScaled(sine, Elementwise.Dot(sine, curve), inPhase);
        List<TransitWindow> controls = [];
        for (var step = 1; step <= Surroundings && controls.Count < 2 * TransitWindows.LeastControls; step++)
        {
            foreach (var other in (ReadOnlySpan<double>)[cycles - step, cycles + step])
            {
                if (other >= cycles / 2 && !IsHarmonic(other, cycles))
                {
                    (cosine, sine) = Waves(other);
                    controls.InsertRange(other < cycles ? 0 : controls.Count, [Window(cosine), Window(sine)]);
                }
            }
        }

        return new([Window(inPhase)], controls);
    }

    /// <summary>One window that is the curve itself. The controls are the same weights at other times.</summary>
    public TransitWindows WindowsOfAll()
    {
        var count = 2 * TransitWindows.LeastControls;
        var shifts = Enumerable.Range(1, count).Select(i => i * curve.Length / (count + 1));
        return new([Window([.. curve])], [.. shifts.Select(shift => Window(WithoutDrift([.. curve[shift..], .. curve[..shift]])))]);
    }

    private static bool IsHarmonic(double cycles, double of) => cycles > of / 2 && Math.Abs(Math.IEEERemainder(cycles, of)) < PeakWidth;

    private static bool IsHighest(ReadOnlySpan<double> values, double value)
    {
        foreach (var other in values)
        {
            if (other > value)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Scaled so that a sine gives its semi-amplitude.</summary>
    private TransitWindow Window(double[] wave)
    {
        Elementwise.Scale(wave, Math.Sqrt(2 / (wave.Length * Elementwise.Dot(wave, wave))), wave);
        return new(filled.Rows, wave);
    }

    private (double[] Cosine, double[] Sine) Waves(double cycles)
    {
        double[] cosine = new double[curve.Length], sine = new double[curve.Length];
        for (var i = 0; i < curve.Length; i++)
        {
            (sine[i], cosine[i]) = double.SinCosPi(2 * cycles * filled.Rows[i] / frames.Days.Length);
        }

        return (WithoutDrift(cosine), WithoutDrift(sine));
    }

    /// <summary>Takes a straight line off each stretch between long gaps, in place.</summary>
    private double[] WithoutDrift(double[] series)
    {
        var days = filled.Days;
        for (int start = 0, end = 1; start < series.Length; end++)
        {
            if (end == series.Length || days[end] - days[end - 1] > LongGapDays)
            {
                var (values, count) = (series.AsMemory(start..end), end - start);
                var (middle, level) = (Elementwise.Sum<double>(days.AsSpan(start..end)) / count, Elementwise.Sum<double>(values.Span) / count);
                double moment = 0, spread = double.Epsilon;
                for (var i = start; i < end; i++)
                {
                    (moment, spread) = (moment + ((days[i] - middle) * (series[i] - level)), spread + ((days[i] - middle) * (days[i] - middle)));
                }

                for (; start < end; start++)
                {
                    series[start] -= level + (moment / spread * (days[start] - middle));
                }
            }
        }

        return series;
    }

    private sealed record Peak(double Cycles, double Power);
}
