using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>Totals over a vector's lanes. On x64, .NET's Sum takes up to three times as many instructions, and cannot share them among totals.</summary>
internal static class LaneSums
{
    private static bool HasHalves
    {
        [MethodImpl(AggressiveInlining)]
        get => Avx2.IsSupported && Vector<byte>.Count == Vector256<byte>.Count;
    }

    [MethodImpl(AggressiveInlining)]
    public static double Sum<T>(this Lanes<T> lanes)
        where T : unmanaged
    {
        if (!HasHalves)
        {
            return Precision.Widened(Vector512.IsHardwareAccelerated ? Vector512.Sum(lanes.Wide) : Vector.Sum(lanes.Usual));
        }

        var half = Folded(lanes);
        return Precision.Widened(Vector128.Sum(half.GetLower() + half.GetUpper()));
    }

    /// <summary>The greatest lane, of which none may be NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Greatest<T>(this Lanes<T> lanes)
        where T : unmanaged
    {
        if (!HasHalves)
        {
            var most = double.NegativeInfinity;
            for (var lane = 0; lane < Lanes<T>.Count; lane++)
            {
                most = Arithmetic.Max(most, Precision.Widened(Vector512.IsHardwareAccelerated ? lanes.Wide[lane] : lanes.Usual[lane]));
            }

            return most;
        }

        var (lower, upper) = Vector512.IsHardwareAccelerated
            ? (lanes.Wide.GetLower(), lanes.Wide.GetUpper())
            : (lanes.Usual.AsVector256(), lanes.Usual.AsVector256());
        Vector256<double> four;
        if (typeof(T) == typeof(float))
        {
            var eight = Avx.Max(lower.AsSingle(), upper.AsSingle());
            four = Avx.ConvertToVector256Double(Sse.Max(eight.GetLower(), eight.GetUpper()));
        }
        else
        {
            four = Avx.Max(lower.AsDouble(), upper.AsDouble());
        }

        var two = Sse2.Max(four.GetLower(), four.GetUpper());
        return Arithmetic.Max(two[0], two[1]);
    }

    /// <summary>The total of each of four vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (double A, double B, double C, double D) Of<T>(Lanes<T> a, Lanes<T> b, Lanes<T> c, Lanes<T> d)
        where T : unmanaged
    {
        if (!HasHalves)
        {
            return (a.Sum(), b.Sum(), c.Sum(), d.Sum());
        }

        var totals = typeof(T) == typeof(float) ? Avx.ConvertToVector256Double(OfFloats(a, b, c, d)) : OfDoubles(a, b, c, d);
        return (totals[0], totals[1], totals[2], totals[3]);
    }

    /// <summary>Writes the same totals side by side, unchecked.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Store<T>(Lanes<T> a, Lanes<T> b, Lanes<T> c, Lanes<T> d, Span<T> totals)
        where T : unmanaged
    {
        if (!HasHalves)
        {
            (totals[0], totals[1]) = (Precision.Narrowed<T>(a.Sum()), Precision.Narrowed<T>(b.Sum()));
            (totals[2], totals[3]) = (Precision.Narrowed<T>(c.Sum()), Precision.Narrowed<T>(d.Sum()));
        }
        else if (typeof(T) == typeof(float))
        {
            OfFloats(a, b, c, d).As<float, T>().StoreUnsafe(ref Unchecked.At(totals, 0, 4));
        }
        else
        {
            OfDoubles(a, b, c, d).As<double, T>().StoreUnsafe(ref Unchecked.At(totals, 0, 4));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<T> Folded<T>(Lanes<T> lanes)
        where T : unmanaged => Vector512.IsHardwareAccelerated ? lanes.Wide.GetLower() + lanes.Wide.GetUpper() : lanes.Usual.AsVector256();

    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> OfFloats<T>(Lanes<T> a, Lanes<T> b, Lanes<T> c, Lanes<T> d)
        where T : unmanaged
    {
        Vector256<float> p = Folded(a).AsSingle(), q = Folded(b).AsSingle(), r = Folded(c).AsSingle(), s = Folded(d).AsSingle();
        Vector256<float> first = Avx.UnpackLow(p, q) + Avx.UnpackHigh(p, q), second = Avx.UnpackLow(r, s) + Avx.UnpackHigh(r, s);
        var halves = Avx.Shuffle(first, second, 0b01_00_01_00) + Avx.Shuffle(first, second, 0b11_10_11_10);
        return halves.GetLower() + halves.GetUpper();
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> OfDoubles<T>(Lanes<T> a, Lanes<T> b, Lanes<T> c, Lanes<T> d)
        where T : unmanaged
    {
        Vector256<double> p = Folded(a).AsDouble(), q = Folded(b).AsDouble(), r = Folded(c).AsDouble(), s = Folded(d).AsDouble();
        Vector256<double> first = Avx.UnpackLow(p, q) + Avx.UnpackHigh(p, q), second = Avx.UnpackLow(r, s) + Avx.UnpackHigh(r, s);
        return Avx.Permute2x128(first, second, 0x20) + Avx.Permute2x128(first, second, 0x31);
    }
}
