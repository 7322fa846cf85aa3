using System.Runtime.CompilerServices;

namespace Photometry.Core.Theory;

/// <summary>A loss summed over pixels whose model is flux × share + background, with the solver that minimises it.</summary>
internal sealed class FluxAndSkyCost<TLoss>(ReadOnlySpan<double> shares, TLoss loss, Estimator solver) : Cost(2, shares.Length)
    where TLoss : struct, IPixelLoss
{
    private readonly double[] shares = shares.ToArray();

    public override double Value(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts)
    {
        var sum = 0.0;
        for (var i = 0; i < shares.Length; i++)
        {
            sum += loss.Value(i, (parameters[0] * shares[i]) + parameters[1], counts[i]);
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result)
    {
        double flux = 0, sky = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            Add(Slopes(i, parameters, counts).M, i, ref flux, ref sky);
        }

        (result[0], result[1]) = (flux, sky);
    }

    public override void Hessian(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result)
    {
        double flux = 0, cross = 0, sky = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            var curvature = Slopes(i, parameters, counts).Mm;
            Add(curvature, i, ref cross, ref sky);
            flux += curvature * shares[i] * shares[i];
        }

        result[0] = flux;
        result[1] = cross;
        result[2] = cross;
        result[3] = sky;
    }

    public override void MixedDerivative(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> countStep, Span<double> result)
    {
        double flux = 0, sky = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            Add(Slopes(i, parameters, counts).Mc * countStep[i], i, ref flux, ref sky);
        }

        (result[0], result[1]) = (flux, sky);
    }

    public override void ThirdDerivative(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> parameterStep, ReadOnlySpan<double> countStep, Span<double> result)
    {
        double flux = 0, sky = 0;
        for (var i = 0; i < shares.Length; i++)
        {
            Add(Slopes(i, parameters, counts).Second((parameterStep[0] * shares[i]) + parameterStep[1], countStep[i]), i, ref flux, ref sky);
        }

        (result[0], result[1]) = (flux, sky);
    }

    public override bool TryMinimise(ReadOnlySpan<double> counts, Span<double> parameters) => solver(counts, parameters);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LossSlopes Slopes(int pixel, ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts) =>
        loss.Slopes(pixel, (parameters[0] * shares[pixel]) + parameters[1], counts[pixel]);

    // The chain rule: the model's slope is the pixel's share in flux, and 1 in sky.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(double term, int pixel, ref double flux, ref double sky)
    {
        flux += term * shares[pixel];
        sky += term;
    }
}
