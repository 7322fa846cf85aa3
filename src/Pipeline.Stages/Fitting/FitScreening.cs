using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting;

/// <summary>Flags cadences that were fitted but are less reliable. Their flux is kept.</summary>
internal static class FitScreening
{
    // The usual sky is its lower quartile, as scattered light can fill half a sector.
    private const double UsualSkyQuantile = 0.25;
    private const double ScatteredLightFactor = 1.5;

    // In e-/s per pixel; half the darkest TESS sky. It serves stamps whose sky has been taken off and lies near zero.
    private const double LeastScatteredLight = 20;

    // In e-/s per pixel.
    private const double LeastSky = 1;

    // The fraction of a star's flux that its wings may add to a pixel of sky.
    private const double WingShare = 1e-3;

    private const double PoorFitFactor = 2;
    private const double PoorFitSigmas = 8;

    // Enough to know the usual level to a few per cent of its spread.
    private const int SampleSize = 2048;

    /// <summary>Each row's flags: the fit's own, scattered light and poor fits. Warns if the pixels hold no sky.</summary>
    /// <param name="curve">The fit.</param>
    /// <param name="sky">The annulus's sky on each row. The isolated model's own would count neighbours' light.</param>
    /// <param name="rows">The selected rows.</param>
    public static Warned<FitFlags[]> Flag(JointCurve curve, ReadOnlySpan<double> sky, ReadOnlySpan<int> rows)
    {
        List<Warning> warnings = [];
        var flags = new FitFlags[sky.Length];
        var sample = RowSample.Of(rows, SampleSize);
        var usualSky = Robust.Quantile(Pick(sky, sample), UsualSkyQuantile);
        if (usualSky < LeastSky)
        {
            warnings.Add(WarningCode.SkyLevel.Because("The sky is near zero or negative, so it must have been subtracted from the pixels. Its photon noise is then unknown, and the errors are unreliable."));
        }

        var leastRise = Math.Max((ScatteredLightFactor - 1) * usualSky, LeastScatteredLight);
        var usualFittedSky = Robust.Quantile(Pick(curve.Sky.Span, sample), UsualSkyQuantile);
        var usualFlux = Robust.Median(Pick(curve.Flux.Span, sample));
        var (usualFit, fitSpread) = Robust.MedianAndSpread(Pick(curve.ReducedChiSquare.Span, sample));
        var poorFit = Math.Max(PoorFitFactor * Math.Max(usualFit, 1), usualFit + (PoorFitSigmas * fitSpread));

        var chiSquare = curve.ReducedChiSquare.Span;
        var own = curve.Flags.Span;
        var flux = curve.Flux.Span;
        var fittedSky = curve.Sky.Span;
        foreach (var row in rows)
        {
            // A star that brightens lights the annulus too, so the fit must also see the sky rise, and by more than its wings.
            var rise = double.MinNumber(sky[row] - usualSky, 1.5 * (fittedSky[row] - usualFittedSky));
            flags[row] = own[row]
                | (rise > leastRise && !(rise < leastRise + (WingShare * (flux[row] - usualFlux))) ? FitFlags.ScatteredLight : FitFlags.None)
                | (chiSquare[row] > poorFit ? FitFlags.PoorFit : FitFlags.None);
        }

        return new(flags, warnings);
    }

    private static double[] Pick(ReadOnlySpan<double> series, int[] rows)
    {
        var values = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            values[i] = series[rows[i]];
        }

        return values;
    }
}
