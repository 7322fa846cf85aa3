using System.Runtime.CompilerServices;
using Photometry.Core.Simd;
using static Photometry.Core.Simd.Precision;

namespace Photometry.Core.Algebra;

/// <summary>
/// Checked arithmetic on floats or doubles. The length is the result's, or the first argument's if the result is a number; the others
/// may be longer. System.Numerics.Tensors has the same, but compiling its generic code takes longer than a whole file's fit.
/// </summary>
internal static class Elementwise
{
    public static void Add<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> sum)
        where T : unmanaged
    {
        var whole = Whole<T>(sum.Length, a.Length, b.Length);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(a, at) + Lanes<T>.Load(b, at)).Store(sum, at);
        }

        for (var i = whole; i < sum.Length; i++)
        {
            sum[i] = Narrowed<T>(Widened(a[i]) + Widened(b[i]));
        }
    }

    public static void Multiply<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> product)
        where T : unmanaged
    {
        var whole = Whole<T>(product.Length, a.Length, b.Length);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(a, at) * Lanes<T>.Load(b, at)).Store(product, at);
        }

        for (var i = whole; i < product.Length; i++)
        {
            product[i] = Narrowed<T>(Widened(a[i]) * Widened(b[i]));
        }
    }

    public static void Divide<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> quotient)
        where T : unmanaged
    {
        var whole = Whole<T>(quotient.Length, a.Length, b.Length);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(a, at) / Lanes<T>.Load(b, at)).Store(quotient, at);
        }

        for (var i = whole; i < quotient.Length; i++)
        {
            quotient[i] = Narrowed<T>(Widened(a[i]) / Widened(b[i]));
        }
    }

    public static void MultiplyAdd<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> sum)
        where T : unmanaged
    {
        var whole = Whole<T>(sum.Length, a.Length, b.Length);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            Lanes<T>.Load(a, at).MultiplyAdd(Lanes<T>.Load(b, at), Lanes<T>.Load(sum, at)).Store(sum, at);
        }

        for (var i = whole; i < sum.Length; i++)
        {
            sum[i] = Narrowed<T>(Widened(sum[i]) + (Widened(a[i]) * Widened(b[i])));
        }
    }

    public static void Scale<T>(ReadOnlySpan<T> values, double factor, Span<T> product)
        where T : unmanaged
    {
        var whole = Whole<T>(product.Length, values.Length);
        var factors = Lanes<T>.Near(factor);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(values, at) * factors).Store(product, at);
        }

        for (var i = whole; i < product.Length; i++)
        {
            product[i] = Narrowed<T>(factor * Widened(values[i]));
        }
    }

    public static void AddScaled<T>(ReadOnlySpan<T> values, double factor, Span<T> sum)
        where T : unmanaged
    {
        var whole = Whole<T>(sum.Length, values.Length);
        var factors = Lanes<T>.Near(factor);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            Lanes<T>.Load(values, at).MultiplyAdd(factors, Lanes<T>.Load(sum, at)).Store(sum, at);
        }

        for (var i = whole; i < sum.Length; i++)
        {
            sum[i] = Narrowed<T>(Widened(sum[i]) + (factor * Widened(values[i])));
        }
    }

    /// <summary>Adds factor × (a − b). Sums of such changes are small enough for single precision.</summary>
    public static void AddScaledDifference<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, double factor, Span<T> sum)
        where T : unmanaged
    {
        var whole = Whole<T>(sum.Length, a.Length, b.Length);
        var factors = Lanes<T>.Near(factor);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(a, at) - Lanes<T>.Load(b, at)).MultiplyAdd(factors, Lanes<T>.Load(sum, at)).Store(sum, at);
        }

        for (var i = whole; i < sum.Length; i++)
        {
            sum[i] = Narrowed<T>(Widened(sum[i]) + (factor * (Widened(a[i]) - Widened(b[i]))));
        }
    }

    /// <summary>Adds each value, or its cap if that is less or the value is NaN.</summary>
    public static void AddCapped<T>(ReadOnlySpan<T> values, ReadOnlySpan<T> caps, Span<T> sum)
        where T : unmanaged
    {
        var whole = Whole<T>(sum.Length, values.Length, caps.Length);
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(sum, at) + Lanes<T>.Load(values, at).Min(Lanes<T>.Load(caps, at))).Store(sum, at);
        }

        for (var i = whole; i < sum.Length; i++)
        {
            sum[i] = Narrowed<T>(Widened(sum[i]) + double.MinNumber(Widened(values[i]), Widened(caps[i])));
        }
    }

    public static double Sum<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var whole = Whole<T>(values.Length);
        Lanes<T> sums = default;
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            sums += Lanes<T>.Load(values, at);
        }

        var sum = sums.Sum();
        for (var i = whole; i < values.Length; i++)
        {
            sum += Widened(values[i]);
        }

        return sum;
    }

    public static double Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged
    {
        var whole = Whole<T>(a.Length, b.Length);
        Lanes<T> sums = default;
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            sums = Lanes<T>.Load(a, at).MultiplyAdd(Lanes<T>.Load(b, at), sums);
        }

        var sum = sums.Sum();
        for (var i = whole; i < a.Length; i++)
        {
            sum += Widened(a[i]) * Widened(b[i]);
        }

        return sum;
    }

    /// <summary>Whether any value, times its weight, is above a limit that is not negative.</summary>
    public static bool AnyAbove<T>(ReadOnlySpan<T> values, ReadOnlySpan<T> weights, double limit)
        where T : unmanaged
    {
        var whole = Whole<T>(values.Length, weights.Length);
        Lanes<T> most = default;
        for (nint at = 0; at < whole; at += Lanes<T>.Count)
        {
            most = (Lanes<T>.Load(values, at) * Lanes<T>.Load(weights, at)).Max(most);
        }

        var any = most.Above(Lanes<T>.Near(limit)).Any();
        for (var i = whole; i < values.Length; i++)
        {
            any |= Widened(values[i]) * Widened(weights[i]) > limit;
        }

        return any;
    }

    /// <summary>The part of a length that is whole vectors. It throws if another length is shorter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Whole<T>(int length, int second = int.MaxValue, int third = int.MaxValue)
        where T : unmanaged
    {
        Slices.Check(0, length, Math.Min(second, third));
        return length & -Lanes<T>.Count;
    }
}
