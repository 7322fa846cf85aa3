using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.DifferenceImaging;

/// <summary>The point source that best explains a difference image.</summary>
/// <param name="Depth">The whole flux that it loses in transit, e-/s.</param>
/// <param name="DepthError">In e-/s.</param>
/// <param name="Position">Where it is.</param>
/// <param name="PositionError">The root mean square distance from there to the truth, in pixels.</param>
/// <param name="IsPoint">False if it leaves much of a clear image unexplained, as of a column that dims. Its position then means nothing.</param>
internal sealed record DifferenceSource(double Depth, double DepthError, StampPosition Position, double PositionError, bool IsPoint)
{
    // In pixels. Nearer than this, an error of the PRF moves much of one source's flux to another.
    private const double LeastSeparation = 1;

    /// <summary>How surely there is a source. Events of unlike depths, which raise <see cref="DepthError"/>, do not lower it.</summary>
    public double Significance { get; init; }

    /// <summary>Of what it leaves.</summary>
    public double ChiSquare { get; init; }

    /// <summary>How much more χ² it explains than the best single pixel does. A cosmic ray gives less than 0.</summary>
    public double GainOverOnePixel { get; init; }

    /// <summary>Whether a fit can share a change of flux between it and a star.</summary>
    public bool IsResolvedFrom(StampPosition star) => Position.DistanceTo(star) >= LeastSeparation;
}

/// <summary>Fits the PRF to a mean difference image.</summary>
internal sealed class DifferenceCentroid(DifferenceStack stack)
{
    // The depth and the two coordinates.
    private const int Unknowns = 3;

    private const int LeastForScatter = 4;

    // In pixels.
    private const double DerivativeStep = 0.02;
    private const double FurthestOffStamp = 2;

    // An image is no point source if the χ² that is left is this many times that of all but a tenth of the controls,
    // and that excess is this share of what the source explains. A PRF as wrong as any of the mission's leaves a tenth.
    private const double ClearMisfit = 3;
    private const double LargestUnexplained = 0.5;

    /// <summary>Null if there are too few control windows or pixels to tell the noise, or if nothing dims.</summary>
    public DifferenceSource? Fit()
    {
        if (stack.Controls.Length < TransitWindows.LeastControls)
        {
            return null;
        }

        var noise = stack.Noise;
        var data = noise.Whiten(stack.Mean);

        // Where jitter hides which way a source lies from a bright star, there is a minimum on each side, so the start must be a close one.
        var start = Best(Best(default, stack.Shape, 1, data).Offset(-0.8, -0.8), new(5, 5), 0.4, data);
        var position = NearStamp(PointSourceFit.Locate(start, data, place => stack.WhitePrf(NearStamp(place))).Position);
        var fit = Linearised(noise, position);
        var solution = fit.Solve(data);
        if (!(solution[0] > 0) || !fit.IsDetermined || noise.Freedom <= Unknowns)
        {
            return null;
        }

        var left = fit.ChiSquare(data);
        var usual = Math.Max(Robust.Quantile(Array.ConvertAll(stack.Controls, image => fit.ChiSquare(noise.Whiten(image))), 0.9), noise.Freedom);
        var isPoint = left < ClearMisfit * usual || left - usual < LargestUnexplained * (Elementwise.Dot(data, data) - left);
        var variances = Variances(fit, Math.Max(left / (noise.Freedom - Unknowns), 1), position);
        return new(solution[0], Math.Sqrt(variances.Depth), position, Math.Sqrt(variances.Moment) / solution[0], isPoint)
        {
            ChiSquare = left,
            GainOverOnePixel = Elementwise.Dot(data, data) - left - noise.GreatestPixelPower(data),
            Significance = solution[0] / Math.Sqrt(variances.Noise),
        };
    }

    /// <summary>What a star loses, in e-/s, if another source is free to lose any flux too.</summary>
    public (double Depth, double Error) DepthBeside(StampPosition star, StampPosition other)
    {
        var fit = new LeastSquares([stack.WhitePrf(star), stack.WhitePrf(other)]);
        var data = stack.Noise.Whiten(stack.Mean);
        return (fit.Solve(data)[0], Math.Sqrt(fit.Variance(0) * Math.Max(fit.ChiSquare(data) / stack.Noise.Freedom, 1)));
    }

    /// <summary>How much more χ² a source explains than the best sum of some other images does.</summary>
    public double Gain(DifferenceSource source, double[][] others)
    {
        var data = stack.Noise.Whiten(stack.Mean);
        return new LeastSquares(Array.ConvertAll(others, stack.Noise.Whiten)).ChiSquare(data) - new LeastSquares([stack.WhitePrf(source.Position)]).ChiSquare(data);
    }

    /// <summary>The node of a grid at which a source is most significant.</summary>
    private StampPosition Best(StampPosition corner, StampShape grid, double step, double[] data)
    {
        var (best, greatest) = (corner, double.NegativeInfinity);
        for (var node = 0; node < grid.PixelCount; node++)
        {
            var place = corner.Offset(step * grid.PositionOf(node).X, step * grid.PositionOf(node).Y);
            var significance = Elementwise.Dot(DifferenceNoise.Normalised(stack.WhitePrf(place)), data);
            (best, greatest) = significance > greatest ? (place, significance) : (best, greatest);
        }

        return best;
    }

    private StampPosition NearStamp(StampPosition place) => new(
        Math.Clamp(place.X, -FurthestOffStamp, stack.Shape.Width - 1 + FurthestOffStamp),
        Math.Clamp(place.Y, -FurthestOffStamp, stack.Shape.Height - 1 + FurthestOffStamp));

    /// <summary>The variances of the depth and of the depth times the position, each the largest of three estimates; and that of noise alone.</summary>
    private (double Depth, double Moment, double Noise) Variances(LeastSquares fit, double reducedChiSquare, StampPosition position)
    {
        var solutions = Array.ConvertAll(stack.Events, image => fit.Solve(stack.Noise.Whiten(image)));
        double[] formal = new double[Unknowns], scatter = new double[Unknowns], controls = ControlVariances(position);
        for (var unknown = 0; unknown < Unknowns; unknown++)
        {
            formal[unknown] = reducedChiSquare * fit.Variance(unknown);
            scatter[unknown] = stack.Windows.ScatterVariance(Array.ConvertAll(solutions, solution => solution[unknown]));
        }

        // A few wild controls, as after a gap, do not count against several events that agree.
        var noise = Math.Min(controls[0], stack.Events.Length >= LeastForScatter ? scatter[0] : double.PositiveInfinity);
        return (Largest(variances => variances[0]), Largest(variances => variances[1] + variances[2]), Math.Max(formal[0], noise));

        double Largest(Func<double[], double> of) => Math.Max(of(formal), Math.Max(of(scatter), of(controls)));
    }

    /// <summary>What the fit makes of the control images. Each half is fitted with the other's noise, as its own would flatter it.</summary>
    private double[] ControlVariances(StampPosition position)
    {
        var controls = stack.Controls;
        double[][][] halves = [Half(0), Half(1)];
        var variances = new double[Unknowns];
        for (var half = 0; half < 2; half++)
        {
            var noise = stack.NoiseOf(halves[1 - half]);
            var fit = Linearised(noise, position);
            foreach (var image in halves[half])
            {
                var solution = fit.Solve(noise.Whiten(image));
                for (var unknown = 0; unknown < Unknowns; unknown++)
                {
                    variances[unknown] += solution[unknown] * solution[unknown] / controls.Length;
                }
            }
        }

        return variances;

        double[][] Half(int half) => [.. controls.Where((_, i) => 4 * i / controls.Length % 2 == half)];
    }

    /// <summary>Least squares about one position. The unknowns are the depth, and the depth times the step on each axis.</summary>
    private LeastSquares Linearised(DifferenceNoise noise, StampPosition position)
    {
        return new(Array.ConvertAll([stack.Pixels.Render(position), Derivative(DerivativeStep, 0), Derivative(0, DerivativeStep)], noise.Whiten));

        double[] Derivative(double dx, double dy)
        {
            var change = stack.Pixels.Render(position.Offset(dx, dy));
            Elementwise.AddScaled(stack.Pixels.Render(position.Offset(-dx, -dy)), -1, change);
            Elementwise.Scale(change, 0.5 / DerivativeStep, change);
            return change;
        }
    }
}
