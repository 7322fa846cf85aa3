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
    public static void Gram(ReadOnlySpan<double> left, ReadOnlySpan<double> right, nint stride, int rows, Span<double> product, nint productStride)
    {
        for (var row = 0; row < rows; row += 2)
        {
            var upperRow = left.From(row * stride);
            for (var column = row & -4; column < rows; column += 4)
            {
                var columns = right.From(column * stride);
                FourSums<double>.Zero(out var upper);
                FourSums<double>.Zero(out var lower);
                for (nint at = 0; at < stride; at += Lanes<double>.Count)
                {
                    var m = columns.From(at);
                    Lanes<double> a = Lanes<double>.Load(m), b = Lanes<double>.Load(m, stride);
                    Lanes<double> c = Lanes<double>.Load(m, 2 * stride), d = Lanes<double>.Load(m, 3 * stride);
                    upper.Add(Lanes<double>.Load(upperRow, at), a, b, c, d);
                    lower.Add(Lanes<double>.Load(upperRow, at + stride), a, b, c, d);
                }

                upper.StoreTotals(product.From((row * productStride) + column));
                lower.StoreTotals(product.From(((row + 1) * productStride) + column));
            }

            for (var column = rows; (column & 3) != 0; column++)
            {
                Unchecked.At(product, (row * productStride) + column) = 0;
                Unchecked.At(product, ((row + 1) * productStride) + column) = 0;
            }
        }
    }

    /// <summary>
    /// Adds F × rows to four rows of sums, over a length of whole vectors. F[i, k] is factors[i × step.Row + k × step.Inner], for k
    /// below <paramref name="inner"/>.
    /// </summary>
    public static void Multiply(
        ReadOnlySpan<double> factors, (nint Row, nint Inner) step, int inner, ReadOnlySpan<double> rows, nint stride,
        Span<double> sums, nint sumStride, nint length)
    {
        var (down, along) = step;
        nint lanes = Lanes<double>.Count, at = 0;
        for (; at + (2 * lanes) <= length; at += 2 * lanes)
        {
            FourSums<double>.Zero(out var first);
            FourSums<double>.Zero(out var second);
            first.Load(sums.From(at), sumStride);
            second.Load(sums.From(at + lanes), sumStride);
            for (nint k = 0, f = 0, m = at; k < inner; k++, f += along, m += stride)
            {
                var factor = factors.From(f);
                Lanes<double> a = Factor(factor, 0), b = Factor(factor, down), c = Factor(factor, 2 * down), d = Factor(factor, 3 * down);
                first.Add(Lanes<double>.Load(rows, m), a, b, c, d);
                second.Add(Lanes<double>.Load(rows, m + lanes), a, b, c, d);
            }

            first.Store(sums.From(at), sumStride);
            second.Store(sums.From(at + lanes), sumStride);
        }

        if (at < length)
        {
            FourSums<double>.Zero(out var last);
            last.Load(sums.From(at), sumStride);
            for (nint k = 0, f = 0, m = at; k < inner; k++, f += along, m += stride)
            {
                var factor = factors.From(f);
                last.Add(Lanes<double>.Load(rows, m), Factor(factor, 0), Factor(factor, down), Factor(factor, 2 * down), Factor(factor, 3 * down));
            }

            last.Store(sums.From(at), sumStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes<double> Factor(ReadOnlySpan<double> factors, nint at) => Lanes<double>.All(Unchecked.At(factors, at));
}
