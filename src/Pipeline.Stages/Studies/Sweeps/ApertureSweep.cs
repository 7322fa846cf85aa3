using Photometry.Core.Theory;
using Pipeline.Stages.Output;

namespace Pipeline.Stages.Studies.Sweeps;

/// <summary>What holds when only the pixels of one square aperture are used.</summary>
internal sealed record SweepPoint(int Width, PixelSet Pixels, CramerRaoBound Limit, IReadOnlyList<BoundedEstimator> Estimators);

/// <summary>One star's bounds and measurements as its aperture grows to the whole stamp.</summary>
internal sealed record ApertureSweep(string Name, IReadOnlyList<SweepPoint> Points)
{
    // Up to this width every odd one is tried; after it they grow by a tenth.
    private const int EveryWidth = 41;

    /// <summary>Leaves out the apertures that are too small to separate the star from its sky.</summary>
    public static ApertureSweep Of(string name, PointSource source, MonteCarlo run)
    {
        var all = source.Pixels();
        var points = new List<SweepPoint>();
        foreach (var width in Widths(source))
        {
            var pixels = all.Subset(source.Aperture(width));
            if (CramerRaoBound.Exists(pixels))
            {
                points.Add(new(width, pixels, new(pixels), BoundedEstimator.Joint(pixels, run)));
            }
        }

        return new(name, points);
    }

    /// <summary>Odd widths from 1 to the first that takes in the whole stamp.</summary>
    public static IEnumerable<int> Widths(PointSource source)
    {
        double Reach(double star, int pixels) => Math.Max(Math.Floor(star + 0.5), pixels - 1 - Math.Floor(star + 0.5));
        var whole = 1 + (2 * (int)Math.Max(Reach(source.Position.X, source.Shape.Width), Reach(source.Position.Y, source.Shape.Height)));
        for (var width = 1; width < whole; width += width < EveryWidth ? 2 : 2 * (width / 20))
        {
            yield return width;
        }

        yield return whole;
    }

    /// <summary>One row for each star, aperture, estimator and parameter. Fluxes are in electrons.</summary>
    public static void WriteCsv(Stream stream, IEnumerable<ApertureSweep> sweeps)
    {
        using var csv = new CsvWriter(stream,
        [
            "scenario", "aperture_width", "pixels", "coverage", "snr", "estimator", "parameter", "truth", "crlb_sigma",
            "bias", "bias_error", "bias_bound", "bias_bound_error", "bias_within",
            "variance", "variance_error", "nominal_variance", "half_width", "half_width_error", "variance_within", "undefined_trials",
        ]);
        foreach (var sweep in sweeps)
        {
            foreach (var (point, estimator) in sweep.Points.SelectMany(point => point.Estimators, (point, estimator) => (point, estimator)))
            {
                for (var j = 0; j < 2; j++)
                {
                    var bound = estimator.Bounds.Parameters[j];
                    var found = estimator.Measured.Parameters[j];
                    csv.WriteRow(
                        sweep.Name, point.Width, point.Pixels.Shares.Length, point.Pixels.Coverage, point.Pixels.SignalToNoise,
                        estimator.Name, BoundedEstimator.ParameterNames[j], estimator.Truth[j], Math.Sqrt(point.Limit.Covariance[j, j]),
                        found.Bias, found.BiasError, bound.BiasBound, bound.BiasBoundError, found.BiasIsWithin,
                        found.Variance, found.VarianceError, bound.NominalVariance, bound.HalfWidth, bound.HalfWidthError, found.VarianceIsWithin,
                        estimator.Bounds.UndefinedTrials);
                }
            }
        }
    }
}
