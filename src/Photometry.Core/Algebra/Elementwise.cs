using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// Arithmetic on vectors padded for a <see cref="RowMatrix"/>. System.Numerics.Tensors has the same, but compiling its
/// generic code takes longer than a whole file's fit.
/// </summary>
internal static class Elementwise
{
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        ReadOnlySpan<Vector<double>> x = Vectors(a), y = Vectors(b);
        var z = MemoryMarshal.Cast<double, Vector<double>>(product);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] = x[i] * y[i];
        }
    }

    public static void MultiplyAdd(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> x = Vectors(a), y = Vectors(b);
        var z = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] += x[i] * y[i];
        }
    }

    public static void Scale(ReadOnlySpan<double> values, double factor, Span<double> product)
    {
        var x = Vectors(values);
        var z = MemoryMarshal.Cast<double, Vector<double>>(product);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] = x[i] * factor;
        }
    }

    public static void AddScaled(ReadOnlySpan<double> values, double factor, Span<double> sum)
    {
        var x = Vectors(values);
        var z = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] += x[i] * factor;
        }
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        var sum = Vector<double>.Zero;
        foreach (var x in Vectors(values))
        {
            sum += x;
        }

        return Vector.Sum(sum);
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector<double>> x = Vectors(a), y = Vectors(b);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return Vector.Sum(sum);
    }

    public static bool AnyAbove(ReadOnlySpan<double> values, double limit)
    {
        var above = Vector<long>.Zero;
        foreach (var x in Vectors(values))
        {
            above |= Vector.GreaterThan(x, new(limit));
        }

        return above != Vector<long>.Zero;
    }

    /// <summary>Adds each value, or its cap if that is less.</summary>
    public static void AddCapped(ReadOnlySpan<double> values, ReadOnlySpan<double> caps, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> x = Vectors(values), y = Vectors(caps);
        var z = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] += Arithmetic.Min(x[i], y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<double>> Vectors(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
