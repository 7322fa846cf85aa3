using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// The products of a <see cref="RowMatrix"/> at one vector width. A processor starts two multiply-adds a cycle and takes
/// four cycles over each, so the main loops keep eight sums going.
/// </summary>
internal static class RowKernels<T>
    where T : struct, ILanes<T>
{
    public static void Project(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> vector, Span<double> dots)
    {
        ref var v = ref MemoryMarshal.GetReference(vector);
        var row = 0;
        for (; row + 8 <= dots.Length; row += 8)
        {
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), row * stride);
            FourSums<T> upper = default, lower = default;
            for (var at = 0; at < vector.Length; at += T.Count)
            {
                var x = T.Load(in v, at);
                ref var m = ref Unsafe.Add(ref first, at);
                upper.Add(x, ref m, stride);
                lower.Add(x, ref Unsafe.Add(ref m, (nint)stride * 4), stride);
            }

            upper.Sum(ref dots[row]);
            lower.Sum(ref dots[row + 4]);
        }

        for (; row < dots.Length; row++)
        {
            ref var first = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), row * stride);
            T sum = default;
            for (var at = 0; at < vector.Length; at += T.Count)
            {
                sum = T.MultiplyAdd(T.Load(in v, at), T.Load(in first, at), sum);
            }

            dots[row] = T.Sum(sum);
        }
    }

    public static void Accumulate(ReadOnlySpan<double> rows, int stride, ReadOnlySpan<double> factors, Span<double> sum)
    {
        var at = 0;
        for (; at + (8 * T.Count) <= sum.Length; at += 8 * T.Count)
        {
            ref var m = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
            FourSums<T> left = default, right = default;
            for (var row = 0; row < factors.Length; row++)
            {
                ref var start = ref Unsafe.Add(ref m, row * stride);
                var factor = T.Broadcast(factors[row]);
                left.Add(factor, ref start, T.Count);
                right.Add(factor, ref Unsafe.Add(ref start, 4 * T.Count), T.Count);
            }

            left.AddTo(ref sum[at], T.Count);
            right.AddTo(ref sum[at + (4 * T.Count)], T.Count);
        }

        for (; at + (4 * T.Count) <= sum.Length; at += 4 * T.Count)
        {
            ref var m = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
            FourSums<T> sums = default;
            for (var row = 0; row < factors.Length; row++)
            {
                sums.Add(T.Broadcast(factors[row]), ref Unsafe.Add(ref m, row * stride), T.Count);
            }

            sums.AddTo(ref sum[at], T.Count);
        }

        for (; at < sum.Length; at += T.Count)
        {
            ref var m = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
            var one = T.Load(in sum[at], 0);
            for (var row = 0; row < factors.Length; row++)
            {
                one = T.MultiplyAdd(T.Broadcast(factors[row]), T.Load(in m, row * stride), one);
            }

            T.Store(one, ref sum[at], 0);
        }
    }
}
