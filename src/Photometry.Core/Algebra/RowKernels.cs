using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>The products of a <see cref="RowMatrix"/> at one vector width. Each keeps four sums going, so that none waits for the last.</summary>
internal static class RowKernels<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Project(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> vector, Span<double> dots)
    {
        ref var v = ref MemoryMarshal.GetReference(vector);
        var row = 0;
        for (; row + 4 <= dots.Length; row += 4)
        {
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), row * stride);
            ref var second = ref Unsafe.Add(ref first, stride);
            ref var third = ref Unsafe.Add(ref second, stride);
            ref var fourth = ref Unsafe.Add(ref third, stride);
            T a = default, b = default, c = default, d = default;
            for (var at = 0; at < vector.Length; at += T.Count)
            {
                var x = T.Load(in v, at);
                a = T.MultiplyAdd(x, T.Load(in first, at), a);
                b = T.MultiplyAdd(x, T.Load(in second, at), b);
                c = T.MultiplyAdd(x, T.Load(in third, at), c);
                d = T.MultiplyAdd(x, T.Load(in fourth, at), d);
            }

            (dots[row], dots[row + 1], dots[row + 2], dots[row + 3]) = (T.Sum(a), T.Sum(b), T.Sum(c), T.Sum(d));
        }

        for (; row < dots.Length; row++)
        {
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), row * stride);
            T a = default;
            for (var at = 0; at < vector.Length; at += T.Count)
            {
                a = T.MultiplyAdd(T.Load(in v, at), T.Load(in first, at), a);
            }

            dots[row] = T.Sum(a);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> factors, Span<double> sum)
    {
        var at = 0;
        for (; at + (4 * T.Count) <= sum.Length; at += 4 * T.Count)
        {
            ref var s = ref Unsafe.Add(ref MemoryMarshal.GetReference(sum), at);
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
            T a = T.Load(in s, 0), b = T.Load(in s, T.Count), c = T.Load(in s, 2 * T.Count), d = T.Load(in s, 3 * T.Count);
            for (var row = 0; row < factors.Length; row++)
            {
                ref var m = ref Unsafe.Add(ref first, row * stride);
                var factor = T.Broadcast(factors[row]);
                a = T.MultiplyAdd(factor, T.Load(in m, 0), a);
                b = T.MultiplyAdd(factor, T.Load(in m, T.Count), b);
                c = T.MultiplyAdd(factor, T.Load(in m, 2 * T.Count), c);
                d = T.MultiplyAdd(factor, T.Load(in m, 3 * T.Count), d);
            }

            T.Store(a, ref s, 0);
            T.Store(b, ref s, T.Count);
            T.Store(c, ref s, 2 * T.Count);
            T.Store(d, ref s, 3 * T.Count);
        }

        for (; at < sum.Length; at += T.Count)
        {
            ref var s = ref Unsafe.Add(ref MemoryMarshal.GetReference(sum), at);
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
            var a = T.Load(in s, 0);
            for (var row = 0; row < factors.Length; row++)
            {
                a = T.MultiplyAdd(T.Broadcast(factors[row]), T.Load(in first, row * stride), a);
            }

            T.Store(a, ref s, 0);
        }
    }
}
