using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Pipeline.Stages.Studies.Plots;

namespace Pipeline.Stages.Studies.Sweeps;

/// <summary>The figures of a sweep over aperture: one colour for each star, lines for bounds and dots for measurements.</summary>
internal static class SweepPlots
{
    private const int Width = 760;
    private const int Height = 620;
    private const LineStyle Dots = LineStyle.None;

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
        Draw(plot, sweeps, sum, LineStyle.Solid, point => point.Pixels.SignalToNoise);
        Draw(plot, sweeps, joint, LineStyle.Solid, point => point.Pixels.Flux / point.Limit.SigmaFlux);
        return plot;
    }

    private static PlotModel Bias(IReadOnlyList<ApertureSweep> sweeps, int estimator, string name)
    {
        var plot = Frame(
            sweeps,
            $"{name}: bias against its bound",
            "Dots: measured. Lines: the bound, where the trials resolve it. Dashes: the bound with the allowance for their error.");
        for (var j = 0; j < 2; j++)
        {
            var axis = plot.AddY(
                new LogarithmicAxis { StringFormat = "0.#e0", MinimumPadding = 0.04, MaximumPadding = 0.04 },
                $"|Bias| of {BoundedEstimator.ParameterNames[j]} (%)",
                j,
                2);
            double Percent(SweepPoint point, double bias) => Math.Max(SmallestBias, 100 * Math.Abs(bias) / point.Estimators[estimator].Truth[j]);
            Draw(plot, sweeps, axis, LineStyle.Solid, point =>
            {
                var bound = point.Estimators[estimator].Bounds.Parameters[j];
                return bound.BiasBound > 4 * bound.BiasBoundError ? Percent(point, bound.BiasBound) : double.NaN;
            });
            Draw(plot, sweeps, axis, LineStyle.Dash, point => Percent(point, point.Estimators[estimator].Measured.Parameters[j].BiasLimit));
            Draw(plot, sweeps, axis, Dots, point => Percent(point, point.Estimators[estimator].Measured.Parameters[j].Bias));
        }

        return plot;
    }

    private static PlotModel Variance(IReadOnlyList<ApertureSweep> sweeps, int estimator, string name)
    {
        var plot = Frame(sweeps, $"{name}: scatter against its interval", "Above the Cramér-Rao bound. Dots: measured. Lines: the interval's two ends.");
        for (var j = 0; j < 2; j++)
        {
            var axis = plot.AddY(
                new LinearAxis { MinimumPadding = 0.04, MaximumPadding = 0.04 }, $"Excess scatter of {BoundedEstimator.ParameterNames[j]} (%)", j, 2);
            double Excess(SweepPoint point, double variance) => 100 * (Math.Sqrt(Math.Max(0, variance) / point.Limit.Covariance[j, j]) - 1);
            foreach (var side in new[] { -1, 1 })
            {
                Draw(plot, sweeps, axis, LineStyle.Solid, point =>
                {
                    var bound = point.Estimators[estimator].Bounds.Parameters[j];
                    return Excess(point, bound.NominalVariance + (side * bound.HalfWidth));
                });
            }

            Draw(plot, sweeps, axis, Dots, point => Excess(point, point.Estimators[estimator].Measured.Parameters[j].Variance));
        }

        return plot;
    }

    private static PlotModel Frame(IReadOnlyList<ApertureSweep> sweeps, string title, string subtitle)
    {
        var plot = Figure.New(title, subtitle);
        plot.AddX(new LinearAxis { MinimumPadding = 0.02, MaximumPadding = 0.02, MinimumMajorStep = 1 }, "Aperture width (pixels)");
        foreach (var (index, sweep) in sweeps.Index())
        {
            plot.Series.Add(new LineSeries { Title = Label(sweep.Name), Color = Palette.At(index), StrokeThickness = 3 });
        }

        return plot;
    }

    // A name may be a file's. XML cannot hold control characters, and OxyPlot would take braces for raised or lowered text.
    private static string Label(string name) => string.Concat(name.Select(letter => letter is >= ' ' and < '\ud800' and not ('{' or '}') ? letter : '?'));

    private static void Draw(PlotModel plot, IReadOnlyList<ApertureSweep> sweeps, Axis axis, LineStyle style, Func<SweepPoint, double> value)
    {
        foreach (var (index, sweep) in sweeps.Index())
        {
            var series =
                new LineSeries { YAxisKey = axis.Key, Color = Palette.At(index), LineStyle = style, StrokeThickness = style == LineStyle.Dash ? 1 : 1.5 };
            if (style == Dots)
            {
                series.MarkerType = MarkerType.Circle;
                series.MarkerFill = series.Color;
                series.MarkerSize = 2.8;
            }

            series.Points.AddRange(sweep.Points.Select(point => value(point) is var y && double.IsFinite(y) ? new(point.Width, y) : DataPoint.Undefined));
            plot.Series.Add(series);
        }
    }
}
