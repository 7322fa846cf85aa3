using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>Scores a correction from 0 to 1, where 1 is best. Series are padded, and have their means taken off.</summary>
internal static class FitScores
{
    // The sky's three series and the leading components. More would match a variable star by chance.
    private const int SeriesCompared = 6;

    /// <summary>2 / (1 + eˣ), where x is the mean rise of the periodogram over the frequencies that rose, in units of the noise and the power that was there.</summary>
    public static double OverFitting(double[] before, double[] after, double noise)
    {
        double rise = 0, count = 0;
        for (var k = 0; k < before.Length; k++)
        {
            if (after[k] > before[k])
            {
                var near = (before[Math.Max(k - 1, 0)] + before[k] + before[Math.Min(k + 1, before.Length - 1)]) / 3;
                rise += (after[k] - before[k]) / (noise + near);
                count++;
            }
        }

        return 2 / (1 + Math.Exp(rise / Math.Max(count, 1)));
    }

    /// <summary>1 − R², where R² is the share of the variance that the leading instrumental series explain, beyond chance.</summary>
    public static double UnderFitting(double[] corrected, RowMatrix regressors)
    {
        var residual = (double[])corrected.Clone();
        var basis = new List<double[]>();
        for (var row = 0; row < Math.Min(SeriesCompared, regressors.Rows); row++)
        {
            var series = regressors[row].ToArray();
            basis.ForEach(earlier => Elementwise.AddScaled(earlier, -Elementwise.Dot(earlier, series), series));
            var length = Math.Sqrt(Elementwise.Dot(series, series));
            if (length > 0)
            {
                Elementwise.Scale(series, 1 / length, series);
                Elementwise.AddScaled(series, -Elementwise.Dot(series, residual), residual);
                basis.Add(series);
            }
        }

        var freedom = regressors.Columns - 1.0;
        return Math.Min(Elementwise.Dot(residual, residual) / Elementwise.Dot(corrected, corrected) * freedom / (freedom - basis.Count), 1);
    }
}
