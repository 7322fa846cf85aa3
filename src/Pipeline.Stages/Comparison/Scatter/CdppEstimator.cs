using Photometry.Core.Statistics;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>
/// Measures CDPP as the error of a box-shaped transit's depth under a matched filter:
/// 1 / CDPP² = ∫ |S(f)|² / P(f) df, where S is the transform of the box and P the <see cref="NoiseSpectrum"/>.
/// </summary>
internal static class CdppEstimator
{
    /// <summary>The length of bin to ask for.</summary>
    public const double BinMinutes = 10;

    // A transit shorter than this fraction of a bin has no figure.
    private const double LeastDuration = 0.9;

    /// <param name="bins">The cadences' bins.</param>
    /// <param name="flux">One finite value for each cadence, not detrended.</param>
    /// <param name="median">The flux that the result is a fraction of.</param>
    public static Cdpp Of(EvenBins bins, ReadOnlySpan<double> flux, double median)
    {
        using var series = new Scratch<double>(bins.Count);
        bins.Average(flux, median, series.Span);
        var spectrum = NoiseSpectrum.Of(series.Span);
        return spectrum.Count > 0 && median > 0 ? new(Ppm(0.5), Ppm(1), Ppm(2)) : Cdpp.None;

        double Ppm(double hours) => 1e6 * DepthError(spectrum, hours / bins.Hours) / median;
    }

    /// <summary>For a transit of some duration in bins, in the flux's unit.</summary>
    private static double DepthError(List<NoiseBand> spectrum, double duration)
    {
        if (duration < LeastDuration)
        {
            return double.NaN;
        }

        var box = (int)Math.Round(duration);
        var information = 0.0;
        foreach (var band in spectrum)
        {
            information += (EnergyBelow(band.High, box) - EnergyBelow(band.Low, box)) / band.Power;
        }

        return Math.Sqrt(box / (duration * information));
    }

    /// <summary>∫ |S|² from −f to f for a box of L ones, where |S|² = L + 2 Σ (L − k) cos 2πkf.</summary>
    private static double EnergyBelow(double frequency, int box)
    {
        var energy = 2 * box * frequency;
        for (var k = 1; k < box; k++)
        {
            energy += 2 * (box - k) * Math.Sin(Math.Tau * k * frequency) / (Math.PI * k);
        }

        return energy;
    }
}
