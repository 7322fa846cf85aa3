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
    public static void Project(ref T rows, nint stride, ref T vector, nint length, ref T dots, nint count)
    {
        for (nint row = 0; count < 4 && row < count; row++)
        {
            Lanes<T> sum = default;
            for (nint at = 0; at < length; at += Lanes<T>.Count)
            {
                sum = Lanes<T>.Load(in vector, at).MultiplyAdd(Lanes<T>.Load(in rows, (row * stride) + at), sum);
            }

            Unsafe.Add(ref dots, row) = Precision.Narrowed<T>(sum.Sum());
        }

        // The last block of four rows may overlap the one before it.
        for (nint row = 0; count >= 4 && row < count; row += 8)
        {
            nint first = row + 4 <= count ? row : count - 4, second = row + 8 <= count ? row + 4 : count - 4;
            ref T upperRows = ref Unsafe.Add(ref rows, first * stride), lowerRows = ref Unsafe.Add(ref rows, second * stride);
            FourSums<T>.Zero(out var upper);
            FourSums<T>.Zero(out var lower);
            if (first == second)
            {
                for (nint at = 0; at < length; at += Lanes<T>.Count)
                {
                    lower.Add(Lanes<T>.Load(in vector, at), ref Unsafe.Add(ref lowerRows, at), stride);
                }
            }
            else
            {
                for (nint at = 0; at < length; at += Lanes<T>.Count)
                {
                    var x = Lanes<T>.Load(in vector, at);
                    upper.Add(x, ref Unsafe.Add(ref upperRows, at), stride);
                    lower.Add(x, ref Unsafe.Add(ref lowerRows, at), stride);
                }

                upper.StoreTotals(ref Unsafe.Add(ref dots, first));
            }

            lower.StoreTotals(ref Unsafe.Add(ref dots, second));
        }
    }

    /// <summary>Sums rows, each times its factor, into a vector: on top of what it holds, or in its place.</summary>
    public static void Accumulate(ref T rows, nint stride, ReadOnlySpan<T> factors, ref T sum, nint length, bool onTop)
    {
        nint lanes = Lanes<T>.Count, at = 0;
        for (; at + (8 * lanes) <= length; at += 8 * lanes)
        {
            ref var m = ref Unsafe.Add(ref rows, at);
            FourSums<T>.Zero(out var left);
            FourSums<T>.Zero(out var right);
            if (onTop)
            {
                left.Load(ref Unsafe.Add(ref sum, at), lanes);
                right.Load(ref Unsafe.Add(ref sum, at + (4 * lanes)), lanes);
            }

            for (var row = 0; row < factors.Length; row++)
            {
                ref var start = ref Unsafe.Add(ref m, row * stride);
                var factor = Lanes<T>.All(factors[row]);
                left.Add(factor, ref start, lanes);
                right.Add(factor, ref Unsafe.Add(ref start, 4 * lanes), lanes);
            }

            left.Store(ref Unsafe.Add(ref sum, at), lanes);
            right.Store(ref Unsafe.Add(ref sum, at + (4 * lanes)), lanes);
        }

        if (at < length)
        {
            AccumulateShort(ref Unsafe.Add(ref rows, at), stride, factors, ref Unsafe.Add(ref sum, at), length - at, onTop);
        }
    }

    private static void AccumulateShort(ref T rows, nint stride, ReadOnlySpan<T> factors, ref T sum, nint length, bool onTop)
    {
        nint lanes = Lanes<T>.Count, at = 0;
        if (length >= 4 * lanes)
        {
            FourSums<T>.Zero(out var sums);
            if (onTop)
            {
                sums.Load(ref sum, lanes);
            }

            for (var row = 0; row < factors.Length; row++)
            {
                sums.Add(Lanes<T>.All(factors[row]), ref Unsafe.Add(ref rows, row * stride), lanes);
            }

            sums.Store(ref sum, lanes);
            at = 4 * lanes;
        }

        for (; at < length; at += lanes)
        {
            var one = onTop ? Lanes<T>.Load(in sum, at) : default;
            for (var row = 0; row < factors.Length; row++)
            {
                one = Lanes<T>.All(factors[row]).MultiplyAdd(Lanes<T>.Load(in rows, at + (row * stride)), one);
            }

            one.Store(ref sum, at);
        }
    }
}
