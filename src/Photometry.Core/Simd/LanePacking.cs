using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>Moves chosen lanes to the start of a vector: by one instruction with AVX-512, and otherwise by a table of shuffles.</summary>
internal static class LanePacking
{
    /// <summary>For each mask of four lanes, the indices of those that are set, a byte each.</summary>
    private static ReadOnlySpan<uint> SetLanes =>
        [0, 0x00, 0x01, 0x0100, 0x02, 0x0200, 0x0201, 0x020100, 0x03, 0x0300, 0x0301, 0x030100, 0x0302, 0x030200, 0x030201, 0x03020100];

    /// <summary>
    /// Writes the values below their pivots to one place and the others to another, and counts the first. NaN goes to neither.
    /// Both stores are of whole vectors, and unchecked.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static int Split<T>(Lanes<T> values, Lanes<T> pivots, Span<T> lows, Span<T> highs)
        where T : unmanaged
    {
        ref T low = ref Unchecked.At(lows, 0, Lanes<T>.Count), high = ref Unchecked.At(highs, 0, Lanes<T>.Count);
        if (!Vector512.IsHardwareAccelerated && Vector<T>.Count == Vector128<T>.Count)
        {
            Vector128<T> narrow = values.Usual.AsVector128(), limits = pivots.Usual.AsVector128();
            var below = Vector128.LessThan(narrow, limits).AsSingle().ExtractMostSignificantBits();
            Packed(narrow.AsByte(), below).As<byte, T>().StoreUnsafe(ref low);
            var others = Vector128.GreaterThanOrEqual(narrow, limits).AsSingle().ExtractMostSignificantBits();
            Packed(narrow.AsByte(), others).As<byte, T>().StoreUnsafe(ref high);
            return BitOperations.PopCount(below) >> (typeof(T) == typeof(float) ? 0 : 1);
        }

        if (!Vector512.IsHardwareAccelerated)
        {
            Vector256<T> narrow = values.Usual.AsVector256(), limits = pivots.Usual.AsVector256();
            var below = Vector256.LessThan(narrow, limits).AsSingle().ExtractMostSignificantBits();
            Packed(narrow.AsSingle(), below).As<float, T>().StoreUnsafe(ref low);
            var others = Vector256.GreaterThanOrEqual(narrow, limits).AsSingle().ExtractMostSignificantBits();
            Packed(narrow.AsSingle(), others).As<float, T>().StoreUnsafe(ref high);
            return BitOperations.PopCount(below) >> (typeof(T) == typeof(float) ? 0 : 1);
        }

        if (typeof(T) == typeof(float))
        {
            Vector512<float> wide = values.Wide.AsSingle(), limits = pivots.Wide.AsSingle();
            Avx512F.Compress(wide, Vector512.LessThan(wide, limits), wide).As<float, T>().StoreUnsafe(ref low);
            Avx512F.Compress(wide, Vector512.GreaterThanOrEqual(wide, limits), wide).As<float, T>().StoreUnsafe(ref high);
        }
        else
        {
            Vector512<double> wide = values.Wide.AsDouble(), limits = pivots.Wide.AsDouble();
            Avx512F.Compress(wide, Vector512.LessThan(wide, limits), wide).As<double, T>().StoreUnsafe(ref low);
            Avx512F.Compress(wide, Vector512.GreaterThanOrEqual(wide, limits), wide).As<double, T>().StoreUnsafe(ref high);
        }

        return BitOperations.PopCount(Vector512.LessThan(values.Wide, pivots.Wide).ExtractMostSignificantBits());
    }

    /// <summary>A lane is four bytes, and a double two lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector128<byte> Packed(Vector128<byte> lanes, uint mask)
    {
        var firstBytes = Vector128.CreateScalar(4 * SetLanes[(int)mask]).AsByte();
        var order = Vector128.Shuffle(firstBytes, Vector128.Create((byte)0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3));
        return Vector128.Shuffle(lanes, order + Vector128.Create(0x03020100).AsByte());
    }

    /// <summary>A double counts as two lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<float> Packed(Vector256<float> lanes, uint mask)
    {
        uint lower = Unchecked.At(SetLanes, (nint)(mask & 15)), upper = Unchecked.At(SetLanes, (nint)(mask >> 4)) + 0x04040404;
        var order = lower | ((ulong)upper << (8 * BitOperations.PopCount(mask & 15)));
        return Avx2.PermuteVar8x32(lanes, Avx2.ConvertToVector256Int32(Vector128.CreateScalarUnsafe(order).AsByte()));
    }
}
