using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Pipeline.Stages.Plots;

namespace Pipeline.Stages.Bounds;

/// <summary>The figures of a sweep over aperture: one colour for each star, lines for bounds and dots for measurements.</summary>
internal static class SweepPlots
{
    private const int Width = 760;
    private const int Height = 620;

    // A bias below this many per cent is rounding: it is drawn here, so that it does not stretch the axis.
    private const double SmallestBias = 1e-8;

    /// <summary>Each figure's file name and SVG.</summary>
    public static IEnumerable<(string FileName, string Svg)> Of(IReadOnlyList<ApertureSweep> sweeps)
    {
        yield return ("snr.svg", SignalToNoise(sweeps).ToSvg(Width, Height));
        foreach (var (index, estimator) in sweeps[0].Points[0].Estimators.Index())
        {
            var title = estimator.Name.ToUpperInvariant();
            yield return ($"{estimator.Name}-bias.svg", Bias(sweeps, index, title).ToSvg(Width, Height));
            yield return ($"{estimator.Name}-variance.svg", Variance(sweeps, index, title).ToSvg(Width, Height));
        }
    }

    private static PlotModel SignalToNoise(IReadOnlyList<ApertureSweep> sweeps)
    {
        var plot = Frame(sweeps, "Signal to noise against aperture", "A plain sum peaks and then falls; a joint fit gains from every pixel");
        var sum = plot.AddY(new LinearAxis { Minimum = 0, MaximumPadding = 0.05 }, "S/N of the sum, sky known", 0, 2);
        var joint = plot.AddY(new LinearAxis { Minimum = 0, MaximumPadding = 0.05 }, "Flux / Cramér-Rao bound, sky fitted", 1, 2);
        Draw(plot, sweeps, sum, measured: false, point => point.Pixels.SignalToNoise);
        Draw(plot, sweeps, joint, measured: false, point => point.Pixels.Flux / point.Limit.SigmaFlux);
        return plot;
    }

    private static PlotModel Bias(IReadOnlyList<ApertureSweep> sweeps, int estimator, string name)
    {
        var plot = Frame(sweeps, $"{name}: bias against its bound", "Lines are the bound; dots are measured on independent trials");
        for (var j = 0; j < 2; j++)
        {
            var axis = plot.AddY(
                new LogarithmicAxis { UseSuperExponentialFormat = true, MinimumPadding = 0.04, MaximumPadding = 0.04 },
                $"|Bias| of {BoundedEstimator.ParameterNames[j]} (%)",
                j,
                2);
            double Percent(SweepPoint point, double bias) => Math.Max(SmallestBias, 100 * Math.Abs(bias) / point.Estimators[estimator].Truth[j]);
            Draw(plot, sweeps, axis, measured: false, point => Percent(point, point.Estimators[estimator].Bounds.Parameters[j].BiasBound));
            Draw(plot, sweeps, axis, measured: true, point => Percent(point, point.Estimators[estimator].Measured.Parameters[j].Bias));
        }

        return plot;
    }

    private static PlotModel Variance(IReadOnlyList<ApertureSweep> sweeps, int estimator, string name)
    {
        var plot = Frame(sweeps, $"{name}: scatter against its interval", "Lines are the interval's two ends; dots are measured on independent trials");
        for (var j = 0; j < 2; j++)
        {
            var axis = plot.AddY(
                new LinearAxis { MinimumPadding = 0.04, MaximumPadding = 0.04 }, $"Excess scatter of {BoundedEstimator.ParameterNames[j]} (%)", j, 2);
            double Excess(SweepPoint point, double variance) => 100 * (Math.Sqrt(Math.Max(0, variance) / point.Limit.Covariance[j, j]) - 1);
            foreach (var side in new[] { -1, 1 })
            {
                Draw(plot, sweeps, axis, measured: false, point =>
                {
                    var bound = point.Estimators[estimator].Bounds.Parameters[j];
                    return Excess(point, bound.NominalVariance + (side * bound.HalfWidth));
                });
            }

            Draw(plot, sweeps, axis, measured: true, point => Excess(point, point.Estimators[estimator].Measured.Parameters[j].Variance));
        }

        return plot;
    }

    private static PlotModel Frame(IReadOnlyList<ApertureSweep> sweeps, string title, string subtitle)
    {
        var plot = Figure.New(title, subtitle);
        plot.AddX(new LinearAxis { MinimumPadding = 0.02, MaximumPadding = 0.02, MinimumMajorStep = 1 }, "Aperture width (pixels)");
        foreach (var (index, sweep) in sweeps.Index())
        {
            plot.Series.Add(new LineSeries { Title = sweep.Name, Color = Palette.At(index), StrokeThickness = 3 });
        }

        return plot;
    }

    private static void Draw(PlotModel plot, IReadOnlyList<ApertureSweep> sweeps, Axis axis, bool measured, Func<SweepPoint, double> value)
    {
        foreach (var (index, sweep) in sweeps.Index())
        {
            var series = new LineSeries { YAxisKey = axis.Key, Color = Palette.At(index), StrokeThickness = 1.5 };
            if (measured)
            {
                (series.LineStyle, series.MarkerType, series.MarkerFill, series.MarkerSize) = (LineStyle.None, MarkerType.Circle, series.Color, 2.8);
            }

            series.Points.AddRange(sweep.Points.Select(point => new DataPoint(point.Width, value(point))).Where(point => double.IsFinite(point.Y)));
            plot.Series.Add(series);
        }
    }
}
