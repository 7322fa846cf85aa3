using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// Products of two <see cref="RowMatrix"/>, unchecked. Each vector that is loaded serves several sums, so they run at the speed of
/// the arithmetic, not of the cache. They work on whole blocks of <see cref="RowMatrix.RowBlock"/> rows.
/// </summary>
[SkipLocalsInit]
internal static class BlockKernels
{
    public static void Gram(ref double left, ref double right, nint stride, int rows, ref double product, nint productStride)
    {
        for (var row = 0; row < rows; row += 2)
        {
            ref var upperRow = ref Unsafe.Add(ref left, row * stride);
            for (var column = row & -4; column < rows; column += 4)
            {
                ref var columns = ref Unsafe.Add(ref right, column * stride);
                FourSums<double>.Zero(out var upper);
                FourSums<double>.Zero(out var lower);
                for (nint at = 0; at < stride; at += Lanes<double>.Count)
                {
                    ref var m = ref Unsafe.Add(ref columns, at);
                    Lanes<double> a = Lanes<double>.Load(in m), b = Lanes<double>.Load(in m, stride);
                    Lanes<double> c = Lanes<double>.Load(in m, 2 * stride), d = Lanes<double>.Load(in m, 3 * stride);
                    upper.Add(Lanes<double>.Load(in upperRow, at), a, b, c, d);
                    lower.Add(Lanes<double>.Load(in upperRow, at + stride), a, b, c, d);
                }

                upper.StoreTotals(ref Unsafe.Add(ref product, (row * productStride) + column));
                lower.StoreTotals(ref Unsafe.Add(ref product, ((row + 1) * productStride) + column));
            }

            for (var column = rows; (column & 3) != 0; column++)
            {
                Unsafe.Add(ref product, (row * productStride) + column) = 0;
                Unsafe.Add(ref product, ((row + 1) * productStride) + column) = 0;
            }
        }
    }

    /// <summary>
    /// Adds F × rows to four rows of sums, over a length of whole vectors. F[i, k] is factors[i × step.Row + k × step.Inner], for k
    /// below <paramref name="inner"/>.
    /// </summary>
    public static void Multiply(ref double factors, (nint Row, nint Inner) step, int inner, ref double rows, nint stride, ref double sums, nint sumStride, nint length)
    {
        var (down, along) = step;
        nint lanes = Lanes<double>.Count, at = 0;
        for (; at + (2 * lanes) <= length; at += 2 * lanes)
        {
            FourSums<double>.Zero(out var first);
            FourSums<double>.Zero(out var second);
            first.Load(ref Unsafe.Add(ref sums, at), sumStride);
            second.Load(ref Unsafe.Add(ref sums, at + lanes), sumStride);
            for (nint k = 0, f = 0, m = at; k < inner; k++, f += along, m += stride)
            {
                ref var factor = ref Unsafe.Add(ref factors, f);
                Lanes<double> a = Lanes<double>.All(factor), b = Lanes<double>.All(Unsafe.Add(ref factor, down));
                Lanes<double> c = Lanes<double>.All(Unsafe.Add(ref factor, 2 * down)), d = Lanes<double>.All(Unsafe.Add(ref factor, 3 * down));
                first.Add(Lanes<double>.Load(in rows, m), a, b, c, d);
                second.Add(Lanes<double>.Load(in rows, m + lanes), a, b, c, d);
            }

            first.Store(ref Unsafe.Add(ref sums, at), sumStride);
            second.Store(ref Unsafe.Add(ref sums, at + lanes), sumStride);
        }

        if (at < length)
        {
            FourSums<double>.Zero(out var last);
            last.Load(ref Unsafe.Add(ref sums, at), sumStride);
            for (nint k = 0, f = 0, m = at; k < inner; k++, f += along, m += stride)
            {
                ref var factor = ref Unsafe.Add(ref factors, f);
                Lanes<double> a = Lanes<double>.All(factor), b = Lanes<double>.All(Unsafe.Add(ref factor, down));
                last.Add(Lanes<double>.Load(in rows, m), a, b, Lanes<double>.All(Unsafe.Add(ref factor, 2 * down)), Lanes<double>.All(Unsafe.Add(ref factor, 3 * down)));
            }

            last.Store(ref Unsafe.Add(ref sums, at), sumStride);
        }
    }
}
