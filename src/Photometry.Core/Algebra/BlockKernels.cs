using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// Products of two <see cref="RowMatrix"/> at one vector width. Each vector that is loaded serves several sums, so they run at
/// the speed of the arithmetic, not of the cache. They work on whole blocks of <see cref="RowMatrix.RowBlock"/> rows.
/// </summary>
internal static class BlockKernels<T>
    where T : struct, ILanes<T>
{
    public static void Gram(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int stride, int rows, Span<double> product, int productStride)
    {
        for (var row = 0; row < rows; row += 2)
        {
            ref var upperRow = ref Unsafe.Add(ref MemoryMarshal.GetReference(left), row * stride);
            for (var column = row & -4; column < rows; column += 4)
            {
                ref var columns = ref Unsafe.Add(ref MemoryMarshal.GetReference(right), column * stride);
                FourSums<T> upper = default, lower = default;
                for (var at = 0; at < stride; at += T.Count)
                {
                    ref var m = ref Unsafe.Add(ref columns, at);
                    T a = T.Load(in m, 0), b = T.Load(in m, stride), c = T.Load(in m, 2 * stride), d = T.Load(in m, 3 * stride);
                    upper.Add(T.Load(in upperRow, at), a, b, c, d);
                    lower.Add(T.Load(in upperRow, at + stride), a, b, c, d);
                }

                upper.Sum(ref product[(row * productStride) + column]);
                lower.Sum(ref product[((row + 1) * productStride) + column]);
            }

            product.Slice((row * productStride) + rows, -rows & 3).Clear();
            product.Slice(((row + 1) * productStride) + rows, -rows & 3).Clear();
        }
    }

    /// <summary>Adds F × rows to the sums, where F[i, k] is factors[i × step.Row + k × step.Inner]. With <paramref name="upper"/>, it skips most of what is below the diagonal.</summary>
    public static void Multiply(ReadOnlySpan<double> factors, (int Row, int Inner) step, int count, int inner, ReadOnlySpan<double> rows, Span<double> sums, int stride, bool upper)
    {
        for (var row = 0; row < count; row += 4)
        {
            ref var given = ref Unsafe.Add(ref MemoryMarshal.GetReference(factors), row * step.Row);
            for (var at = upper ? row & -T.Count : 0; at < stride; at += 2 * T.Count)
            {
                // A row may hold an odd number of the widest vectors. The last is then worked out twice, and added once.
                var next = at + T.Count < stride ? T.Count : 0;
                ref var m = ref Unsafe.Add(ref MemoryMarshal.GetReference(rows), at);
                FourSums<T> first = default, second = default;
                for (var k = 0; k < inner; k++)
                {
                    ref var factor = ref Unsafe.Add(ref given, k * step.Inner);
                    T a = T.Broadcast(factor), b = T.Broadcast(Unsafe.Add(ref factor, step.Row));
                    T c = T.Broadcast(Unsafe.Add(ref factor, 2 * step.Row)), d = T.Broadcast(Unsafe.Add(ref factor, 3 * step.Row));
                    first.Add(T.Load(in m, k * stride), a, b, c, d);
                    second.Add(T.Load(in m, (k * stride) + next), a, b, c, d);
                }

                first.AddTo(ref sums[(row * stride) + at], stride);
                if (next > 0)
                {
                    second.AddTo(ref sums[(row * stride) + at + next], stride);
                }
            }
        }
    }
}
