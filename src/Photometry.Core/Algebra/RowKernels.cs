using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// The products of a matrix and a vector, unchecked. A processor starts two multiply-adds a cycle and takes four cycles over each,
/// so the main loops keep eight sums going. Lengths are whole vectors.
/// </summary>
[SkipLocalsInit]
internal static class RowKernels<T>
    where T : unmanaged
{
    /// <summary>Sets each dot to a row's product with a vector.</summary>
    public static void Project(ReadOnlySpan<T> rows, nint stride, ReadOnlySpan<T> vector, Span<T> dots)
    {
        nint length = vector.Length, count = dots.Length;
        for (nint row = 0; count < 4 && row < count; row++)
        {
            Lanes<T> sum = default;
            for (nint at = 0; at < length; at += Lanes<T>.Count)
            {
                sum = Lanes<T>.Load(vector, at).MultiplyAdd(Lanes<T>.Load(rows, (row * stride) + at), sum);
            }

            dots[(int)row] = Precision.Narrowed<T>(sum.Sum());
        }

        // The last block of four rows may overlap the one before it.
        for (nint row = 0; count >= 4 && row < count; row += 8)
        {
            nint first = row + 4 <= count ? row : count - 4, second = row + 8 <= count ? row + 4 : count - 4;
            ReadOnlySpan<T> upperRows = rows.From(first * stride), lowerRows = rows.From(second * stride);
            FourSums<T>.Zero(out var upper);
            FourSums<T>.Zero(out var lower);
            if (first == second)
            {
                for (nint at = 0; at < length; at += Lanes<T>.Count)
                {
                    lower.Add(Lanes<T>.Load(vector, at), lowerRows.From(at), stride);
                }
            }
            else
            {
                for (nint at = 0; at < length; at += Lanes<T>.Count)
                {
                    var x = Lanes<T>.Load(vector, at);
                    upper.Add(x, upperRows.From(at), stride);
                    lower.Add(x, lowerRows.From(at), stride);
                }

                upper.StoreTotals(dots.From(first));
            }

            lower.StoreTotals(dots.From(second));
        }
    }

    /// <summary>Sums rows, each times its factor, into a vector: on top of what it holds, or in its place.</summary>
    public static void Accumulate(ReadOnlySpan<T> rows, nint stride, ReadOnlySpan<T> factors, Span<T> sum, bool onTop)
    {
        nint lanes = Lanes<T>.Count, length = sum.Length, at = 0;
        for (; at + (8 * lanes) <= length; at += 8 * lanes)
        {
            var m = rows.From(at);
            FourSums<T>.Zero(out var left);
            FourSums<T>.Zero(out var right);
            if (onTop)
            {
                left.Load(sum.From(at), lanes);
                right.Load(sum.From(at + (4 * lanes)), lanes);
            }

            for (var row = 0; row < factors.Length; row++)
            {
                var start = m.From(row * stride);
                var factor = Lanes<T>.All(factors[row]);
                left.Add(factor, start, lanes);
                right.Add(factor, start.From(4 * lanes), lanes);
            }

            left.Store(sum.From(at), lanes);
            right.Store(sum.From(at + (4 * lanes)), lanes);
        }

        if (at < length)
        {
            AccumulateShort(rows.From(at), stride, factors, sum.From(at), onTop);
        }
    }

    private static void AccumulateShort(ReadOnlySpan<T> rows, nint stride, ReadOnlySpan<T> factors, Span<T> sum, bool onTop)
    {
        nint lanes = Lanes<T>.Count, length = sum.Length, at = 0;
        if (length >= 4 * lanes)
        {
            FourSums<T>.Zero(out var sums);
            if (onTop)
            {
                sums.Load(sum, lanes);
            }

            for (var row = 0; row < factors.Length; row++)
            {
                sums.Add(Lanes<T>.All(factors[row]), rows.From(row * stride), lanes);
            }

            sums.Store(sum, lanes);
            at = 4 * lanes;
        }

        for (; at < length; at += lanes)
        {
            var one = onTop ? Lanes<T>.Load(sum, at) : default;
            for (var row = 0; row < factors.Length; row++)
            {
                one = Lanes<T>.All(factors[row]).MultiplyAdd(Lanes<T>.Load(rows, at + (row * stride)), one);
            }

            one.Store(sum, at);
        }
    }
}
