using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting;

/// <summary>Says by how much a star varies.</summary>
internal static class VariationAmplitude
{
    // In days. Means over half an hour keep an eclipse's depth, and lose most of a short cadence's noise.
    private const double BinDays = 0.5 / 24;

    // About the range of a thousand normal deviates.
    private const double NoiseRange = 6;

    /// <summary>The range from the lowest mean flux to the highest, less the range of the noise in quadrature, in e-/s.</summary>
    public static double Of(Timeline timeline, ReadOnlySpan<double> flux, ReadOnlySpan<double> error, ReadOnlySpan<FitFlags> flags)
    {
        var perBin = Math.Max((int)Math.Round(BinDays / timeline.CadenceDays), 1);
        var lowest = double.PositiveInfinity;
        var highest = double.NegativeInfinity;
        var sum = 0.0;
        var precision = 0.0;
        var count = 0;
        foreach (var row in timeline.Rows.Span)
        {
            if (double.IsFinite(flux[row]) && (flags[row] & (FitFlags.PoorFit | FitFlags.Outburst)) != FitFlags.PoorFit)
            {
                sum += flux[row];
                precision += 1 / (error[row] * error[row]);
                count++;
                if (count % perBin == 0)
                {
                    lowest = Math.Min(lowest, sum / perBin);
                    highest = Math.Max(highest, sum / perBin);
                    sum = 0;
                }
            }
        }

        var noise = NoiseRange * NoiseRange * count / (precision * perBin);
        return count < 2 * perBin ? double.NaN : Math.Sqrt(Math.Max(Math.Pow(highest - lowest, 2) - noise, 0));
    }
}
