using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Estimation;

/// <summary>
/// The two-parameter fit, in single or double precision. SWLS is one linear solve. ML goes on from there by Newton's method: the
/// likelihood is concave, so that settles in a few steps even where the model is poor and Fisher scoring would swing.
/// Each step is found from residuals and added in double precision, so floats lose only 1e-7 of the starlight.
/// </summary>
internal static class JointKernel<T>
    where T : unmanaged
{
    private const int MaxIterations = 60;

    // In standard errors. After a Newton step of s errors, at most about s² / √(the least variance) of one remains.
    private const double Remaining = 1e-4;

    // Keeps the weight of a model count at or below zero finite.
    private const double SmallestVariance = 1e-6;

    /// <summary>The estimate is in the unit of the pixels' values, and its background is without their offset.</summary>
    /// <param name="pixels">The frame.</param>
    /// <param name="estimator">How the pixels are weighted.</param>
    /// <param name="minimumVariance">The floor on each pixel's variance, in counts.</param>
    /// <param name="guess">NaN, or a start such as the last frame's answer. It spares ML some steps, and does not change where they end.</param>
    public static JointEstimate Solve(in JointPixels<T> pixels, JointEstimator estimator, double minimumVariance, (double Flux, double Sky) guess)
    {
        if (pixels.Used < 2)
        {
            return JointEstimate.Failed(FitStatus.Singular, pixels.Used);
        }

        var floor = Arithmetic.Max(SmallestVariance, minimumVariance);
        if (estimator == JointEstimator.MaximumLikelihood && double.IsFinite(guess.Flux + guess.Sky)
            && Refine(pixels, estimator, guess.Flux, guess.Sky, floor) is { Status: FitStatus.Converged } estimate)
        {
            return estimate;
        }

        // The second solve, on the first one's residuals, wins back what rounding lost.
        double flux = 0, sky = 0;
        for (var solve = typeof(T) == typeof(float) && estimator == JointEstimator.Swls ? 0 : 1; solve < 2; solve++)
        {
            (flux, sky) = (Rounded(flux), Rounded(sky));
            var (matrix, fluxScore, skyScore) = WeighByCounts(pixels, flux, sky, Math.Max(minimumVariance, 1) / pixels.Scale);
            if (!matrix.IsInvertible)
            {
                return JointEstimate.Failed(FitStatus.Singular, pixels.Used);
            }

            var (fluxStep, skyStep) = matrix.Solve(fluxScore, skyScore);
            (flux, sky) = (flux + fluxStep, sky + skyStep);
        }

        return Refine(pixels, estimator, flux, sky, floor);
    }

    private static JointEstimate Refine(in JointPixels<T> pixels, JointEstimator estimator, double flux, double sky, double leastCounts)
    {
        var perCount = 1 / pixels.Scale;
        var settled = Remaining * Math.Sqrt(Arithmetic.Max(leastCounts, 1)) * perCount;
        var floor = leastCounts * perCount;
        for (var iteration = 1; ; iteration++)
        {
            WeighByModel(pixels, flux, sky, floor, out var pass);
            var f = pass.Fisher;
            if (estimator == JointEstimator.MaximumLikelihood)
            {
                var curvature = pass.Hessian.IsInvertible ? pass.Hessian : f;
                var (fluxStep, skyStep) = curvature.Solve(pass.FluxScore, pass.SkyScore);
                var size = (fluxStep * pass.FluxScore) + (skyStep * pass.SkyScore);

                // The sum over pixels of the model's change squared over the model: under a quarter of the floor, none can halve.
                var change = (f.Flux * fluxStep * fluxStep) + (2 * f.Cross * fluxStep * skyStep) + (f.Sky * skyStep * skyStep);
                var share = size < settled || change < floor / 4 ? 1 : SafeShare(pixels, flux, sky, fluxStep, skyStep, floor);
                flux = Rounded(flux) + (share * fluxStep);
                sky = Rounded(sky) + (share * skyStep);
                if (size >= settled && iteration < MaxIterations)
                {
                    continue;
                }

                if (size >= settled)
                {
                    return JointEstimate.Failed(FitStatus.NotConverged, pixels.Used);
                }
            }

            var inverse = perCount / f.Determinant;
            return f.IsInvertible && double.IsFinite(flux + sky)
                ? new(flux, sky, f.Sky * inverse, f.Flux * inverse, -f.Cross * inverse, pass.ChiSquare * pixels.Scale, pixels.Used, FitStatus.Converged)
                : JointEstimate.Failed(FitStatus.Singular, pixels.Used);
        }
    }

    /// <summary>A number as the passes over the pixels see it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Rounded(double value) => Precision.Widened(Precision.Narrowed<T>(value));

    private static (Symmetric Matrix, double FluxScore, double SkyScore) WeighByCounts(in JointPixels<T> pixels, double flux, double sky, double floor)
    {
        Lanes<T> minusFlux = Lanes<T>.Near(-flux), b = Lanes<T>.Near(sky), offset = Lanes<T>.Near(pixels.Offset), least = Lanes<T>.Near(floor);
        Lanes<T> gg = default, g1 = default, ones = default, gr = default, r1 = default;
        ReadOnlySpan<T> values = pixels.Values, shares = pixels.Shares, present = pixels.Present;
        for (nint at = 0, length = pixels.Values.Length; at < length; at += Lanes<T>.Count)
        {
            Lanes<T> value = Lanes<T>.Load(values, at), g = Lanes<T>.Load(shares, at);
            var w = Lanes<T>.Load(present, at) / (value + offset).Max(least);
            Lanes<T> wg = w * g, residual = minusFlux.MultiplyAdd(g, value - b);
            gg = wg.MultiplyAdd(g, gg);
            g1 += wg;
            ones += w;
            gr = wg.MultiplyAdd(residual, gr);
            r1 = w.MultiplyAdd(residual, r1);
        }

        var sums = LaneSums.Of(gg, g1, ones, gr);
        return (new(sums.A, sums.B, sums.C), sums.D, r1.Sum());
    }

    private static void WeighByModel(in JointPixels<T> pixels, double flux, double sky, double floor, out Pass pass)
    {
        Lanes<T> f = Lanes<T>.Near(flux), minusFlux = Lanes<T>.Near(-flux), b = Lanes<T>.Near(sky), least = Lanes<T>.Near(floor);
        Lanes<T> offset = Lanes<T>.Near(pixels.Offset), level = b + offset;
        Lanes<T> gg = default, g1 = default, ones = default, hgg = default, hg1 = default, hones = default, gr = default, r1 = default, chi = default;
        ReadOnlySpan<T> values = pixels.Values, shares = pixels.Shares, present = pixels.Present;
        for (nint at = 0, length = pixels.Values.Length; at < length; at += Lanes<T>.Count)
        {
            Lanes<T> value = Lanes<T>.Load(values, at), g = Lanes<T>.Load(shares, at), model = f.MultiplyAdd(g, level);
            var w = Lanes<T>.Load(present, at) / model.Max(least);
            var residual = minusFlux.MultiplyAdd(g, value - b);
            var score = w * residual;

            // Under the floor the cost is a plain square. A negative count would make it concave, so that adds no curvature.
            var h = model.Above(least).Select(w * (w * (value + offset).Max(default)), w);
            Lanes<T> wg = w * g, hg = h * g;
            gg = wg.MultiplyAdd(g, gg);
            g1 += wg;
            ones += w;
            hgg = hg.MultiplyAdd(g, hgg);
            hg1 += hg;
            hones += h;
            gr = score.MultiplyAdd(g, gr);
            r1 += score;
            chi = score.MultiplyAdd(residual, chi);
        }

        var first = LaneSums.Of(gg, g1, ones, gr);
        var second = LaneSums.Of(hgg, hg1, hones, r1);
        pass = new(new(first.A, first.B, first.C), new(second.A, second.B, second.C), first.D, second.D, chi.Sum());
    }

    /// <summary>The share of a step that lowers no pixel's model by more than half, where the cost is far from quadratic.</summary>
    private static double SafeShare(in JointPixels<T> pixels, double flux, double sky, double fluxStep, double skyStep, double floor)
    {
        Lanes<T> f = Lanes<T>.Near(flux), b = Lanes<T>.Near(sky + pixels.Offset), df = Lanes<T>.Near(-fluxStep), db = Lanes<T>.Near(-skyStep);
        Lanes<T> least = Lanes<T>.Near(floor), half = Lanes<T>.Near(0.5), share = Lanes<T>.Near(1);
        var result = 1.0;
        for (nint at = 0; at < pixels.Values.Length; at += Lanes<T>.Count)
        {
            var g = Lanes<T>.Load(pixels.Shares, at);
            var model = f.MultiplyAdd(g, b);
            var fall = model.Above(least) & (Lanes<T>.Load(pixels.Present, at) * df.MultiplyAdd(g, db));
            while ((share * fall).Above(half * model.Max(least)).Any())
            {
                result /= 2;
                share *= half;
            }
        }

        return result;
    }

    private readonly record struct Pass(Symmetric Fisher, Symmetric Hessian, double FluxScore, double SkyScore, double ChiSquare);

    /// <summary>A symmetric 2 × 2 matrix over flux and sky.</summary>
    private readonly record struct Symmetric(double Flux, double Cross, double Sky)
    {
        public double Determinant => (Flux * Sky) - (Cross * Cross);

        /// <summary>A smaller determinant is the sums' rounding error.</summary>
        public bool IsInvertible
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Determinant > (typeof(T) == typeof(float) ? 1e-5 : 1e-12) * Flux * Sky;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Flux, double Sky) Solve(double flux, double sky) =>
            (((Sky * flux) - (Cross * sky)) / Determinant, ((Flux * sky) - (Cross * flux)) / Determinant);
    }
}
