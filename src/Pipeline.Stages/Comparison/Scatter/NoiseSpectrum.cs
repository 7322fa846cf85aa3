using System.Numerics;
using Photometry.Core.Simd;
using Photometry.Core.Smoothing;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>The noise's power between two frequencies in cycles a bin. White noise has its variance for power.</summary>
internal sealed record NoiseBand(double Low, double High, double Power);

/// <summary>
/// A series' power spectrum in octaves, without the star's own signals. The series is whitened first, so that a strong signal does
/// not leak through the gaps, and eclipses and flares stand out. The periodogram of the result is then divided by the filter's gain.
/// </summary>
internal static class NoiseSpectrum
{
    // A longer filter has narrower nulls, and loses more bins at each gap.
    private const int Order = 12;

    private const int LeastBins = 64;

    // A bin that the filter misses by this much is an outlier. It is dropped with its neighbours, and the filter is fitted again.
    private const double OutlierSigmas = 4;
    private const int OutlierReach = 4;
    private const int OutlierRounds = 2;

    // Outliers are judged within each of up to this many blocks, so that a noisy stretch of the sector is not taken for them.
    private const int MostBlocks = 8;
    private const int LeastBlock = 120;

    // The fraction of the series that is tapered at each end.
    private const double Taper = 0.05;

    // Where the filter's power gain is below this it has nulled a signal, and the periodogram shows only what leaked in.
    private const double LeastGain = 0.1;

    // An octave with fewer usable frequencies takes the power of the one above it.
    private const int LeastFrequencies = 12;

    // A peak of this many times its octave's mean power is the star's. Cutting an exponential distribution there leaves this fraction of its mean.
    private const double PeakHeight = 5;
    private const double MeanBelowPeaks = 0.9661;

    // No octave is given less than this fraction of the highest one's power. A curve that was detrended has lost its transits there too.
    private const double LeastPower = 0.7;

    /// <summary>The octaves from the highest down to zero frequency; none if the series has too few unbroken runs.</summary>
    /// <param name="series">Evenly sampled, about zero, and NaN in its gaps. It is overwritten.</param>
    public static List<NoiseBand> Of(Span<double> series)
    {
        if (series.Length < LeastBins + Order)
        {
            return [];
        }

        using var residuals = new Scratch<double>(series.Length);
        using var white = new Scratch<double>(series.Length);
        var filter = new double[Order + 1];
        for (var round = 0; ; round++)
        {
            Autoregression.Fit(series, filter, residuals.Span);
            var kept = WithoutGaps(residuals.Span, white.Span);
            if (kept.Length < LeastBins)
            {
                return [];
            }

            if (round == OutlierRounds || !DropOutliers(series, residuals.Span))
            {
                var spread = Moments.SampleStd(kept);
                return spread > 0 ? Octaves(kept, spread, filter) : [];
            }
        }
    }

    private static Span<double> WithoutGaps(ReadOnlySpan<double> values, Span<double> kept)
    {
        var count = 0;
        foreach (var value in values)
        {
            kept[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return kept[..count];
    }

    /// <summary>Says whether there were any.</summary>
    private static bool DropOutliers(Span<double> series, ReadOnlySpan<double> residuals)
    {
        var found = false;
        var blocks = Math.Clamp(residuals.Length / LeastBlock, 1, MostBlocks);
        for (var block = 0; block < blocks; block++)
        {
            var start = block * residuals.Length / blocks;
            var end = (block + 1) * residuals.Length / blocks;
            var (centre, spread) = Robust.MedianAndSpread(residuals[start..end]);
            for (var i = start; i < end; i++)
            {
                if (Math.Abs(residuals[i] - centre) > OutlierSigmas * spread)
                {
                    series[Math.Max(0, i - OutlierReach)..Math.Min(series.Length, i + OutlierReach + 1)].Fill(double.NaN);
                    found = true;
                }
            }
        }

        return found;
    }

    private static List<NoiseBand> Octaves(ReadOnlySpan<double> white, double spread, double[] filter)
    {
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)white.Length);
        using var periodogram = new Scratch<double>(length / 2);
        Periodogram(white, spread, filter, periodogram.Span);
        var bands = new List<NoiseBand>();
        for (int high = length / 2, low; high > 0; high = low)
        {
            low = high >= 32 ? high / 2 : 0;
            bands.Add(new((double)low / length, (double)high / length, MeanPower(periodogram.Span[low..high])));
        }

        var highest = bands.Find(band => band.Power > 0)?.Power ?? double.NaN;
        for (var i = 0; i < bands.Count; i++)
        {
            var above = i > 0 ? bands[i - 1].Power : highest;
            bands[i] = bands[i] with { Power = bands[i].Power > 0 ? Math.Max(bands[i].Power, LeastPower * highest) : above };
        }

        return bands;
    }

    /// <summary>The unfiltered series' power at each frequency above zero; NaN in the filter's nulls.</summary>
    private static void Periodogram(ReadOnlySpan<double> white, double spread, double[] filter, Span<double> power)
    {
        using var scratch = new Scratch<Complex>(2 * power.Length);
        var both = scratch.Span;
        var mean = Moments.Mean(white);

        // One transform serves two real series: the residuals are its real part, and the filter its imaginary part.
        both.Clear();
        var weights = 0.0;
        var slope = 1 / (Taper * white.Length);
        for (var i = 0; i < white.Length; i++)
        {
            var weight = Arithmetic.Min(1, slope * (Math.Min(i, white.Length - 1 - i) + 0.5));
            both[i] = new(weight * (white[i] - mean) / spread, i < filter.Length ? filter[i] : 0);
            weights += weight * weight;
        }

        FourierTransform.Forward(both);
        for (var k = 1; k <= power.Length; k++)
        {
            var mirrored = Complex.Conjugate(both[^k]);
            var gain = SquaredSize(both[k] - mirrored) / 4;
            power[k - 1] = gain > LeastGain ? spread * spread * SquaredSize(both[k] + mirrored) / (4 * weights * gain) : double.NaN;
        }
    }

    private static double SquaredSize(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>The mean without the peaks; NaN for too few frequencies.</summary>
    private static double MeanPower(Span<double> octave)
    {
        var usable = WithoutGaps(octave, octave);
        if (usable.Length < LeastFrequencies)
        {
            return double.NaN;
        }

        var limit = PeakHeight * Robust.Median(usable) / Math.Log(2);
        double sum = 0, count = 0;
        foreach (var power in usable)
        {
            if (power < limit)
            {
                sum += power;
                count++;
            }
        }

        return sum / count / MeanBelowPeaks;
    }
}
