using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Theory;

/// <summary>
/// The Poisson likelihood of a Gaussian star over flux F, background B and position. The model is F X(x) Y(y) + B, where X
/// and Y are the fractions of the pixel's column and row. A single row has no y to fit.
/// </summary>
internal sealed class PositionCost : Cost
{
    private readonly GaussianPrf prf;
    private readonly StampShape shape;

    public PositionCost(GaussianPrf prf, StampShape shape)
        : base(shape.Height > 1 ? 4 : 3, shape.PixelCount)
    {
        Require.That(prf.Correlation == 0, "The fit of position needs a Gaussian whose axes lie along the pixels'.");
        this.prf = prf;
        this.shape = shape;
    }

    public override double Value(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts)
    {
        var lines = Lines(parameters, shape.Width + shape.Height <= 256 ? stackalloc Line[shape.Width + shape.Height] : new Line[shape.Width + shape.Height]);
        var sum = 0.0;
        for (var i = 0; i < PixelCount; i++)
        {
            var (row, column) = Math.DivRem(i, shape.Width);
            sum += default(PoissonLoss).Value(i, (parameters[0] * lines[column].D0 * lines[shape.Width + row].D0) + parameters[1], counts[i]);
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result) =>
        GradientAlong(order: 0, parameters, counts, [0, 0, 0, 0], [], result);

    // Row j is the rate at which the gradient changes with parameter j.
    public override void Hessian(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result)
    {
        ReadOnlySpan<double> unit = [0, 0, 0, 1, 0, 0, 0];
        for (var j = 0; j < ParameterCount; j++)
        {
            GradientAlong(order: 1, parameters, counts, unit.Slice(3 - j, 4), [], result.Slice(j * ParameterCount, ParameterCount));
        }
    }

    public override void MixedDerivative(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> countStep,
        Span<double> result) =>
        GradientAlong(order: 1, parameters, counts, [0, 0, 0, 0], countStep, result);

    public override void ThirdDerivative(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> parameterStep, ReadOnlySpan<double> countStep,
        Span<double> result) =>
        GradientAlong(order: 2, parameters, counts, parameterStep, countStep, result);

    // A derivative of the gradient, Σ (loss's slope) × (model's slope), along a line. An empty count step is all zeros.
    private void GradientAlong(
        int order, ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> step, ReadOnlySpan<double> countStep, Span<double> result)
    {
        var lines = Lines(parameters, shape.Width + shape.Height <= 256 ? stackalloc Line[shape.Width + shape.Height] : new Line[shape.Width + shape.Height]);
        Jet flux = new(parameters[0], step[0], 0), byFlux = default, bySky = default, byX = default, byY = default;
        for (var row = 0; row < shape.Height; row++)
        {
            var (y, ySlope) = lines[shape.Width + row].Moving(shape.Height > 1 ? step[3] : 0);
            Jet light = flux * y, lightSlope = flux * ySlope;
            for (int column = 0, i = row * shape.Width; column < shape.Width; column++, i++)
            {
                var (x, xSlope) = lines[column].Moving(step[2]);
                var model = (light * x) + new Jet(parameters[1], step[1], 0);
                var loss = default(PoissonLoss).Slopes(i, model.Value, counts[i]);
                var countRate = countStep.IsEmpty ? 0 : countStep[i];
                var slope = new Jet(loss.M, loss.First(model.First, countRate), loss.Second(model.First, countRate) + (loss.Mm * model.Second));
                var across = slope * x;
                byFlux += across * y;
                bySky += slope;
                byX += slope * xSlope * light;
                byY += across * lightSlope;
            }
        }

        ReadOnlySpan<Jet> gradient = [byFlux, bySky, byX, byY];
        for (var j = 0; j < ParameterCount; j++)
        {
            result[j] = order == 0 ? gradient[j].Value : order == 1 ? gradient[j].First : gradient[j].Second;
        }
    }

    // Fills in the columns and then the rows.
    private Span<Line> Lines(ReadOnlySpan<double> parameters, Span<Line> lines)
    {
        Integrate(parameters[2], prf.SigmaX, lines[..shape.Width]);
        Integrate(shape.Height > 1 ? parameters[3] : 0, prf.SigmaY, lines[shape.Width..]);
        return lines;
    }

    private static void Integrate(double star, double sigma, Span<Line> lines)
    {
        Line Below(double edge)
        {
            var u = (edge - star) / sigma;
            var density = Normal.PDF(0, 1, u) / sigma;
            return new(Normal.CDF(0, 1, u), -density, -u * density / sigma, (1 - (u * u)) * density / (sigma * sigma));
        }

        var low = Below(-0.5);
        for (var i = 0; i < lines.Length; i++)
        {
            var high = Below(i + 0.5);
            lines[i] = new(high.D0 - low.D0, high.D1 - low.D1, high.D2 - low.D2, high.D3 - low.D3);
            low = high;
        }
    }

    /// <summary>A column's or row's fraction of the light, and its first three derivatives in the star's position.</summary>
    private readonly record struct Line(double D0, double D1, double D2, double D3)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Jet Share, Jet Slope) Moving(double rate) => (new(D0, D1 * rate, D2 * rate * rate), new(D1, D2 * rate, D3 * rate * rate));
    }

    /// <summary>A value with its first two derivatives along the line, which products carry by Leibniz's rule.</summary>
    private readonly record struct Jet(double Value, double First, double Second)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.First + b.First, a.Second + b.Second);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Jet operator *(Jet a, Jet b) =>
            new(a.Value * b.Value, (a.First * b.Value) + (a.Value * b.First), (a.Second * b.Value) + (2 * a.First * b.First) + (a.Value * b.Second));
    }
}
