using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Estimation;

/// <summary>
/// The two-parameter fit at one vector width. SWLS is one linear solve. ML goes on from there by Newton's method: the
/// likelihood is concave, so that settles in a few steps even where the model is poor and Fisher scoring would swing.
/// </summary>
internal static class JointKernel<T>
    where T : struct, ILanes<T>
{
    private const int MaxIterations = 60;

    // In standard errors. After a Newton step of s errors, at most about s² / √(the least variance) of one remains.
    private const double Remaining = 1e-4;

    // Keeps the weight of a model count at or below zero finite.
    private const double SmallestVariance = 1e-6;

    public static JointEstimate Solve(
        ReadOnlySpan<double> counts, ReadOnlySpan<double> shares, JointEstimator estimator, double minimumVariance, (double Flux, double Sky) guess)
    {
        var pixels = new Pixels(counts, shares, stackalloc double[2 * T.Count]);
        var floor = Math.Max(minimumVariance, SmallestVariance);
        if (estimator == JointEstimator.MaximumLikelihood && double.IsFinite(guess.Flux + guess.Sky)
            && Refine(pixels, estimator, guess.Flux, guess.Sky, floor) is { Status: FitStatus.Converged } estimate)
        {
            return estimate;
        }

        var (matrix, flux, sky, used) = WeighByCounts(pixels, Math.Max(minimumVariance, 1));
        if (used < 2 || !matrix.IsInvertible)
        {
            return JointEstimate.Failed(FitStatus.Singular, used);
        }

        (flux, sky) = matrix.Solve(flux, sky);
        return Refine(pixels, estimator, flux, sky, floor);
    }

    private static JointEstimate Refine(in Pixels pixels, JointEstimator estimator, double flux, double sky, double floor)
    {
        var settled = Remaining * Math.Sqrt(Math.Max(floor, 1));
        for (var iteration = 1; ; iteration++)
        {
            var pass = WeighByModel(pixels, flux, sky, floor);
            var f = pass.Fisher;
            if (estimator == JointEstimator.MaximumLikelihood)
            {
                var curvature = pass.Hessian.IsInvertible ? pass.Hessian : f;
                var (fluxStep, skyStep) = curvature.Solve(pass.FluxScore, pass.SkyScore);
                var size = (fluxStep * pass.FluxScore) + (skyStep * pass.SkyScore);

                // The sum over pixels of the model's change squared over the model: under a quarter of the floor, none can halve.
                var change = (f.Flux * fluxStep * fluxStep) + (2 * f.Cross * fluxStep * skyStep) + (f.Sky * skyStep * skyStep);
                var share = size < settled || change < floor / 4 ? 1 : SafeShare(pixels, flux, sky, fluxStep, skyStep, floor);
                flux += share * fluxStep;
                sky += share * skyStep;
                if (size >= settled && iteration < MaxIterations)
                {
                    continue;
                }

                if (size >= settled)
                {
                    return JointEstimate.Failed(FitStatus.NotConverged, pass.Used);
                }
            }

            var inverse = 1 / f.Determinant;
            return f.IsInvertible && double.IsFinite(flux + sky)
                ? new(flux, sky, f.Sky * inverse, f.Flux * inverse, -f.Cross * inverse, pass.ChiSquare, pass.Used, FitStatus.Converged)
                : JointEstimate.Failed(FitStatus.Singular, pass.Used);
        }
    }

    private static (Symmetric Matrix, double Flux, double Sky, int Used) WeighByCounts(in Pixels pixels, double floor)
    {
        T zero = default, least = T.Broadcast(floor);
        T gg = zero, g1 = zero, ones = zero, gi = zero, i1 = zero, used = zero;
        for (var at = 0; at < pixels.Length; at += T.Count)
        {
            var (count, g, present) = pixels.Load(at);
            var w = present / T.Max(count, least);
            var wg = w * g;
            gg = T.MultiplyAdd(wg, g, gg);
            g1 += wg;
            ones += w;
            gi = T.MultiplyAdd(wg, count, gi);
            i1 = T.MultiplyAdd(w, count, i1);
            used += present;
        }

        return (new(T.Sum(gg), T.Sum(g1), T.Sum(ones)), T.Sum(gi), T.Sum(i1), (int)T.Sum(used));
    }

    private static Pass WeighByModel(in Pixels pixels, double flux, double sky, double floor)
    {
        T zero = default, f = T.Broadcast(flux), b = T.Broadcast(sky), least = T.Broadcast(floor);
        T gg = zero, g1 = zero, ones = zero, hgg = zero, hg1 = zero, hones = zero, gr = zero, r1 = zero, chi = zero, used = zero;
        for (var at = 0; at < pixels.Length; at += T.Count)
        {
            var (count, g, present) = pixels.Load(at);
            var model = T.MultiplyAdd(f, g, b);
            var w = present / T.Max(model, least);
            var residual = count - model;
            var score = w * residual;

            // Under the floor the cost is a plain square. A negative count would make it concave, so that adds no curvature.
            var h = T.Select(T.GreaterThan(model, least), w * w * T.Max(count, zero), w);
            T wg = w * g, hg = h * g;
            gg = T.MultiplyAdd(wg, g, gg);
            g1 += wg;
            ones += w;
            hgg = T.MultiplyAdd(hg, g, hgg);
            hg1 += hg;
            hones += h;
            gr = T.MultiplyAdd(score, g, gr);
            r1 += score;
            chi = T.MultiplyAdd(score, residual, chi);
            used += present;
        }

        return new(
            new(T.Sum(gg), T.Sum(g1), T.Sum(ones)), new(T.Sum(hgg), T.Sum(hg1), T.Sum(hones)), T.Sum(gr), T.Sum(r1), T.Sum(chi), (int)T.Sum(used));
    }

    /// <summary>The share of a step that lowers no pixel's model by more than half, where the cost is far from quadratic.</summary>
    private static double SafeShare(in Pixels pixels, double flux, double sky, double fluxStep, double skyStep, double floor)
    {
        T f = T.Broadcast(flux), b = T.Broadcast(sky), df = T.Broadcast(-fluxStep), db = T.Broadcast(-skyStep);
        T least = T.Broadcast(floor), half = T.Broadcast(0.5), share = T.Broadcast(1);
        var result = 1.0;
        for (var at = 0; at < pixels.Length; at += T.Count)
        {
            var (_, g, present) = pixels.Load(at);
            T model = T.MultiplyAdd(f, g, b), fall = present * T.MultiplyAdd(df, g, db);
            fall = T.Select(T.GreaterThan(model, least), fall, default);
            while (T.Any(T.GreaterThan(share * fall, half * T.Max(model, least))))
            {
                result /= 2;
                share *= half;
            }
        }

        return result;
    }

    private readonly record struct Pass(Symmetric Fisher, Symmetric Hessian, double FluxScore, double SkyScore, double ChiSquare, int Used);

    /// <summary>A symmetric 2 × 2 matrix over flux and sky.</summary>
    private readonly record struct Symmetric(double Flux, double Cross, double Sky)
    {
        public double Determinant => (Flux * Sky) - (Cross * Cross);

        public bool IsInvertible => Determinant > 1e-12 * Flux * Sky;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Flux, double Sky) Solve(double flux, double sky) =>
            (((Sky * flux) - (Cross * sky)) / Determinant, ((Flux * sky) - (Cross * flux)) / Determinant);
    }

    /// <summary>A frame as whole vectors: the pixels after the last whole one are copied out and padded as missing.</summary>
    private readonly ref struct Pixels
    {
        private readonly ref double counts;
        private readonly ref double shares;
        private readonly ref double tail;
        private readonly int whole;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Pixels(ReadOnlySpan<double> counts, ReadOnlySpan<double> shares, Span<double> tail)
        {
            this.counts = ref MemoryMarshal.GetReference(counts);
            this.shares = ref MemoryMarshal.GetReference(shares);
            this.tail = ref MemoryMarshal.GetReference(tail);
            Length = counts.Length;
            whole = Length - (Length % T.Count);
            T.Store(T.Broadcast(double.NaN), ref this.tail, 0);
            T.Store(default, ref this.tail, T.Count);
            for (var i = whole; i < Length; i++)
            {
                tail[i - whole] = counts[i];
                tail[T.Count + i - whole] = shares[i];
            }
        }

        public int Length { get; }

        /// <summary>Counts with 0 for a missing pixel, shares, and 1 or 0 for whether each pixel is there.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (T Counts, T Shares, T Present) Load(int at)
        {
            var (count, g) = at < whole ? (T.Load(in counts, at), T.Load(in shares, at)) : (T.Load(in tail, 0), T.Load(in tail, T.Count));
            var finite = T.IsFinite(count);
            return (T.Select(finite, count, default), g, T.Select(finite, T.Broadcast(1), default));
        }
    }
}
