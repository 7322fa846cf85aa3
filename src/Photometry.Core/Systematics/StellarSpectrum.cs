using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>
/// The power spectrum of a star's stationary variation, estimated by MacKay's update smoothed over neighbouring frequencies.
/// A rotating or pulsating star so gets a narrow peak, which hides nothing of the systematics at other periods.
/// </summary>
internal sealed class StellarSpectrum
{
    // The first guess is white noise that turns red at this many bins' period, about three days in a sector, and a share of the periodogram.
    private const double KneeBins = 12;

    // The weights of a frequency's neighbours: a Gaussian, one step of the grid wide.
    private static readonly double[] Smoothing = [0.0544, 0.2444, 0.4026, 0.2444, 0.0544];

    private readonly int[] cells;
    private readonly int lags;
    private readonly RowMatrix cosines;
    private readonly RowMatrix sines;
    private readonly double[] power;

    /// <param name="cells">Each datum's place on a regular grid, ascending from 0.</param>
    /// <param name="series">The data, without a trend.</param>
    /// <param name="share">The share of their power that is first taken to be the star's and stationary.</param>
    /// <param name="noise">A datum's usual variance.</param>
    public StellarSpectrum(int[] cells, double[] series, double share, double noise)
    {
        this.cells = cells;
        lags = cells[^1] + 1;

        // Frequency k is (k + ½) / 2 cycles over the grid: twice as dense as the data resolve, so that the variation is not periodic.
        cosines = new(lags, lags);
        sines = new(lags, lags);
        var turn = new (double Sin, double Cos)[4 * lags];
        for (var i = 0; i < turn.Length; i++)
        {
            turn[i] = Math.SinCos(Math.Tau * i / turn.Length);
        }

        for (var k = 0; k < lags; k++)
        {
            Span<double> cosine = cosines[k], sine = sines[k];
            for (int lag = 0, phase = 0; lag < lags; lag++)
            {
                (sine[lag], cosine[lag]) = turn[phase];
                phase += (2 * k) + 1;
                phase -= phase >= turn.Length ? turn.Length : 0;
            }
        }

        power = Smoothed(Periodogram(series));
        for (var k = 0; k < lags; k++)
        {
            power[k] = ((share * power[k]) + (noise * (1 + Math.Pow(2 * lags / (KneeBins * (k + 0.5)), 2)))) / lags;
        }
    }

    /// <summary>The periodogram of a series on this grid, scaled so that white noise reads its variance.</summary>
    public double[] Periodogram(ReadOnlySpan<double> series)
    {
        var (gridded, real, imaginary) = (new double[cosines.Stride], new double[lags], new double[lags]);
        for (var i = 0; i < cells.Length; i++)
        {
            gridded[cells[i]] = series[i];
        }

        cosines.Project(gridded, real);
        sines.Project(gridded, imaginary);
        for (var k = 0; k < lags; k++)
        {
            real[k] = ((real[k] * real[k]) + (imaginary[k] * imaginary[k])) / cells.Length;
        }

        return real;
    }

    /// <summary>The covariance at each lag, in cells.</summary>
    public double[] Autocovariance()
    {
        var autocovariance = new double[cosines.Stride];
        cosines.Accumulate(power, autocovariance);
        return autocovariance;
    }

    /// <summary>Sets each power by the ratio of what its frequency shows in C⁻¹y to what the model expects there, which is a trace of C⁻¹.</summary>
    /// <param name="inverse">C⁻¹, where C is the covariance of the data y.</param>
    /// <param name="weighted">C⁻¹y.</param>
    public void Update(RowMatrix inverse, double[] weighted)
    {
        var byLag = new double[cosines.Stride];
        for (var i = 0; i < cells.Length; i++)
        {
            var row = inverse[i];
            byLag[0] += row[i];
            for (var j = i + 1; j < cells.Length; j++)
            {
                byLag[cells[j] - cells[i]] += 2 * row[j];
            }
        }

        var (seen, expected) = (Periodogram(weighted), new double[lags]);
        cosines.Project(byLag, expected);
        for (var k = 0; k < lags; k++)
        {
            seen[k] *= cells.Length * power[k] * power[k];
            expected[k] = Math.Max(expected[k] * power[k], 1e-12);
        }

        Elementwise.Divide<double>(Smoothed(seen), Smoothed(expected), power);
        for (var k = Math.Min(CorrectionConstants.FlatFrequencies, lags - 1) - 1; k >= 0; k--)
        {
            power[k] = Math.Min(power[k], power[k + 1]);
        }
    }

    private static double[] Smoothed(double[] values)
    {
        var smooth = new double[values.Length];
        for (var k = 0; k < values.Length; k++)
        {
            for (var step = 0; step < Smoothing.Length; step++)
            {
                smooth[k] += Smoothing[step] * values[Math.Clamp(k + step - (Smoothing.Length / 2), 0, values.Length - 1)];
            }
        }

        return smooth;
    }
}
