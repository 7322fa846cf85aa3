using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Photometry.Core.Statistics;

namespace Photometry.Core.DifferenceImaging;

/// <summary>The point source that best explains a difference image.</summary>
/// <param name="Depth">The whole flux that it loses in transit, e-/s.</param>
/// <param name="DepthError">In e-/s.</param>
/// <param name="Position">Where it is.</param>
/// <param name="PositionError">The root mean square distance from there to the truth, in pixels.</param>
internal sealed record DifferenceSource(double Depth, double DepthError, StampPosition Position, double PositionError);

/// <summary>Makes the mean difference image of an ephemeris's events, and fits the PRF to it (as in Bryson et al. 2013).</summary>
internal sealed class DifferenceCentroid
{
    // The PRF is allowed to be wrong by these shares of a pixel's own signal and of the brightest pixel's.
    private const double PixelPrfError = 0.05;
    private const double PeakPrfError = 0.005;

    // The depth and the two coordinates.
    private const int Unknowns = 3;

    // In pixels.
    private const double DerivativeStep = 0.02;
    private const double FurthestOffStamp = 2;

    private readonly TransitWindows windows;
    private readonly StampShape shape;
    private readonly IPixelResponse prf;
    private readonly List<double[]> events;
    private readonly List<double[]> controls;
    private readonly double[] mean;
    private readonly double[] inverseSigma;

    /// <param name="windows">They have at least one event.</param>
    /// <param name="cube">The frames.</param>
    /// <param name="median">Each pixel's usual rate, e-/s; NaN leaves it out.</param>
    /// <param name="noise">The detector's.</param>
    /// <param name="prf">The shape of a source.</param>
    public DifferenceCentroid(TransitWindows windows, PixelCube cube, double[] median, DetectorNoise noise, IPixelResponse prf)
    {
        this.windows = windows;
        this.prf = prf;
        shape = cube.Shape;
        events = [.. windows.Events.Select(window => window.Difference(cube))];
        controls = [.. windows.Controls.Select(window => window.Difference(cube))];
        mean = new double[shape.PixelCount];
        for (var i = 0; i < events.Count; i++)
        {
            Elementwise.AddScaled(events[i], windows.Weight(i), mean);
        }

        var anyMissing = mean.Zip(median, (difference, rate) => difference + rate).ToArray();
        for (var i = 0; i < controls.Count; i++)
        {
            Elementwise.Scale(controls[i], windows.ControlScale(i), controls[i]);
            Elementwise.Add(anyMissing, controls[i], anyMissing);
        }

        Image = [.. mean.Select((difference, pixel) => double.IsFinite(anyMissing[pixel]) ? difference : double.NaN)];
        var peak = Image.Where(double.IsFinite).DefaultIfEmpty().Max();
        inverseSigma = new double[mean.Length];
        for (var pixel = 0; pixel < mean.Length; pixel++)
        {
            if (double.IsFinite(Image[pixel]))
            {
                var prfError = double.Hypot(PixelPrfError * mean[pixel], PeakPrfError * peak);
                inverseSigma[pixel] = 1 / Math.Sqrt((windows.Variance * noise.RateVariance(median[pixel])) + (prfError * prfError));
                continue;
            }

            foreach (var image in events.Concat(controls).Append(mean))
            {
                image[pixel] = 0;
            }
        }
    }

    /// <summary>Out of transit less in transit, e-/s; NaN for a pixel that is left out.</summary>
    public double[] Image { get; }

    /// <summary>Null if there are too few control windows or pixels to tell the noise, or if nothing dims.</summary>
    public DifferenceSource? Fit()
    {
        if (controls.Count < TransitWindows.LeastControls)
        {
            return null;
        }

        var noise = new DifferenceNoise(shape, inverseSigma, controls);
        var data = noise.Whiten(mean);
        var start = Enumerable.Range(0, shape.PixelCount).Select(shape.PositionOf).MaxBy(place => Significance(noise, data, place));
        var position = NearStamp(PointSourceFit.Locate(start, data, place => noise.Whiten(Render(NearStamp(place)))).Position);
        var fit = Linearised(noise, position);
        var solution = fit.Solve(data);
        if (!(solution[0] > 0) || !fit.IsDetermined || noise.Freedom <= Unknowns)
        {
            return null;
        }

        var variances = Variances(noise, fit, data, position);
        return new(solution[0], Math.Sqrt(variances.Depth), position, Math.Sqrt(variances.Moment) / solution[0]);
    }

    private StampPosition NearStamp(StampPosition place) => new(
        Math.Clamp(place.X, -FurthestOffStamp, shape.Width - 1 + FurthestOffStamp),
        Math.Clamp(place.Y, -FurthestOffStamp, shape.Height - 1 + FurthestOffStamp));

    /// <summary>The variances of the depth and of the depth times the position. Each is the largest of three estimates.</summary>
    private (double Depth, double Moment) Variances(DifferenceNoise noise, LeastSquares fit, double[] data, StampPosition position)
    {
        var misfit = Math.Max(fit.ChiSquare(data) / (noise.Freedom - Unknowns), 1);
        var departures = events.ConvertAll(image => fit.Solve(noise.Whiten([.. image.Zip(mean, (one, all) => one - all)])));
        var scatter = Enumerable.Range(0, Unknowns).Select(unknown => windows.ScatterVariance(departures.Select(departure => departure[unknown])));
        var formal = Enumerable.Range(0, Unknowns).Select(unknown => misfit * fit.Variance(unknown));
        double[][] estimates = [[.. formal], [.. scatter], ControlVariances(position)];
        return (estimates.Max(variances => variances[0]), estimates.Max(variances => variances[1] + variances[2]));
    }

    /// <summary>What the fit makes of the control images. Each half is fitted with the other's noise, as its own would flatter it.</summary>
    private double[] ControlVariances(StampPosition position)
    {
        var halves = controls.Index().ToLookup(control => 4 * control.Index / controls.Count % 2, control => control.Item);
        var variances = new double[Unknowns];
        for (var half = 0; half < 2; half++)
        {
            var noise = new DifferenceNoise(shape, inverseSigma, [.. halves[1 - half]]);
            var fit = Linearised(noise, position);
            foreach (var image in halves[half])
            {
                var solution = fit.Solve(noise.Whiten(image));
                for (var unknown = 0; unknown < Unknowns; unknown++)
                {
                    variances[unknown] += solution[unknown] * solution[unknown] / controls.Count;
                }
            }
        }

        return variances;
    }

    private double Significance(DifferenceNoise noise, double[] data, StampPosition position)
    {
        var template = noise.Whiten(Render(position));
        return Elementwise.Dot(template, data) / Math.Sqrt(Elementwise.Dot(template, template));
    }

    /// <summary>Least squares about one position. The unknowns are the depth, and the depth times the step on each axis.</summary>
    private LeastSquares Linearised(DifferenceNoise noise, StampPosition position)
    {
        return new(Array.ConvertAll([Render(position), Derivative(DerivativeStep, 0), Derivative(0, DerivativeStep)], noise.Whiten));

        double[] Derivative(double dx, double dy)
        {
            var change = Render(position.Offset(dx, dy));
            Elementwise.AddScaled(Render(position.Offset(-dx, -dy)), -1, change);
            Elementwise.Scale(change, 0.5 / DerivativeStep, change);
            return change;
        }
    }

    private double[] Render(StampPosition position)
    {
        var shares = new double[shape.PixelCount];
        prf.Render(shape, position, shares);
        return shares;
    }
}
