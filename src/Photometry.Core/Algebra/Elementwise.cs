using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// Arithmetic on vectors padded for a <see cref="RowMatrix"/> or a <see cref="SingleMatrix"/>. System.Numerics.Tensors has the
/// same, but compiling its generic code takes longer than a whole file's fit.
/// </summary>
internal static class Elementwise
{
    /// <summary>For a short vector, this spares a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(Span<double> values)
    {
        for (nint at = 0; at + Lanes<double>.Count <= values.Length; at += Lanes<double>.Count)
        {
            default(Lanes<double>).Store(ref MemoryMarshal.GetReference(values), at);
        }
    }

    public static void Multiply<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> product)
        where T : unmanaged
    {
        var length = Whole<T>(product.Length);
        ref T x = ref a.Start(length), y = ref b.Start(length), z = ref product.Start(length);
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(in x, at) * Lanes<T>.Load(in y, at)).Store(ref z, at);
        }
    }

    public static void MultiplyAdd<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> sum)
        where T : unmanaged
    {
        var length = Whole<T>(sum.Length);
        ref T x = ref a.Start(length), y = ref b.Start(length), z = ref sum.Start(length);
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            Lanes<T>.Load(in x, at).MultiplyAdd(Lanes<T>.Load(in y, at), Lanes<T>.Load(in z, at)).Store(ref z, at);
        }
    }

    public static void Scale<T>(ReadOnlySpan<T> values, double factor, Span<T> product)
        where T : unmanaged
    {
        var length = Whole<T>(product.Length);
        ref T x = ref values.Start(length), z = ref product.Start(length);
        var factors = Lanes<T>.Near(factor);
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(in x, at) * factors).Store(ref z, at);
        }
    }

    public static void AddScaled<T>(ReadOnlySpan<T> values, double factor, Span<T> sum)
        where T : unmanaged
    {
        var length = Whole<T>(sum.Length);
        ref T x = ref values.Start(length), z = ref sum.Start(length);
        var factors = Lanes<T>.Near(factor);
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            Lanes<T>.Load(in x, at).MultiplyAdd(factors, Lanes<T>.Load(in z, at)).Store(ref z, at);
        }
    }

    public static double Sum<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var length = Whole<T>(values.Length);
        ref var x = ref values.Start(length);
        Lanes<T> sum = default;
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            sum += Lanes<T>.Load(in x, at);
        }

        return sum.Sum();
    }

    public static double Dot<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged
    {
        var length = Whole<T>(a.Length);
        ref T x = ref a.Start(length), y = ref b.Start(length);
        Lanes<T> sum = default;
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            sum = Lanes<T>.Load(in x, at).MultiplyAdd(Lanes<T>.Load(in y, at), sum);
        }

        return sum.Sum();
    }

    /// <summary>Whether any value, times its weight, is above a limit.</summary>
    public static bool AnyAbove<T>(ReadOnlySpan<T> values, ReadOnlySpan<T> weights, double limit)
        where T : unmanaged
    {
        var length = Whole<T>(values.Length);
        ref T x = ref values.Start(length), y = ref weights.Start(length);
        Lanes<T> most = default;
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            most = (Lanes<T>.Load(in x, at) * Lanes<T>.Load(in y, at)).Max(most);
        }

        return most.Above(Lanes<T>.Near(limit)).Any();
    }

    /// <summary>Adds each value, or its cap if that is less.</summary>
    public static void AddCapped<T>(ReadOnlySpan<T> values, ReadOnlySpan<T> caps, Span<T> sum)
        where T : unmanaged
    {
        var length = Whole<T>(sum.Length);
        ref T x = ref values.Start(length), y = ref caps.Start(length), z = ref sum.Start(length);
        for (nint at = 0; at < length; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(in z, at) + Lanes<T>.Load(in x, at).Min(Lanes<T>.Load(in y, at))).Store(ref z, at);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Whole<T>(int length)
        where T : unmanaged => length & -Lanes<T>.Count;
}
