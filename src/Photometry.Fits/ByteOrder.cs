using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Photometry.Fits;

/// <summary>Moves values between arrays and the big-endian cells of rows that lie <c>stride</c> bytes apart. NaNs keep their bits.</summary>
internal static class ByteOrder
{
    /// <summary>Reads cells of <paramref name="count"/> 32-bit values each.</summary>
    public static void Gather32(ReadOnlySpan<byte> cells, int stride, int count, Span<float> values)
    {
        var words = MemoryMarshal.Cast<float, int>(values);
        if (words.IsEmpty)
        {
            return;
        }

        ref var first = ref First(cells, 0, 4 * count, words.Length / count, stride);
        for (nint from = 0, to = 0; to + count <= words.Length; from += stride, to += count)
        {
            Swap32(ref Unsafe.Add(ref first, from), ref words[(int)to], count);
        }
    }

    /// <summary>Reads cells of one real number each.</summary>
    public static void GatherReals(ReadOnlySpan<byte> cells, int stride, bool single, Span<double> values)
    {
        for (int row = 0, from = 0; row < values.Length; row++, from += stride)
        {
            values[row] = single ? BinaryPrimitives.ReadSingleBigEndian(cells.Slice(from, 4)) : BinaryPrimitives.ReadDoubleBigEndian(cells.Slice(from, 8));
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> 32-bit values each.</summary>
    public static void Scatter32(ReadOnlySpan<byte> values, int count, Span<byte> cells, int stride)
    {
        var words = MemoryMarshal.Cast<byte, int>(values);
        for (var place = 0; place < count && !words.IsEmpty; place++)
        {
            ref var first = ref First(cells, 4 * place, 4, words.Length / count, stride);
            for (nint from = place, to = 0; from < words.Length; from += count, to += stride)
            {
                WriteBigEndian(ref Unsafe.Add(ref first, to), words[(int)from]);
            }
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> 64-bit values each.</summary>
    public static void Scatter64(ReadOnlySpan<long> values, int count, Span<byte> cells, int stride)
    {
        for (var place = 0; place < count && !values.IsEmpty; place++)
        {
            ref var first = ref First(cells, 8 * place, 8, values.Length / count, stride);
            for (nint from = place, to = 0; from < values.Length; from += count, to += stride)
            {
                var value = values[(int)from];
                Unsafe.WriteUnaligned(ref Unsafe.Add(ref first, to), BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(value) : value);
            }
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> values each, rounded to single precision.</summary>
    public static void ScatterNarrowed(ReadOnlySpan<double> values, int count, Span<byte> cells, int stride)
    {
        for (var place = 0; place < count && !values.IsEmpty; place++)
        {
            ref var first = ref First(cells, 4 * place, 4, values.Length / count, stride);
            for (nint from = place, to = 0; from < values.Length; from += count, to += stride)
            {
                WriteBigEndian(ref Unsafe.Add(ref first, to), BitConverter.SingleToInt32Bits((float)values[(int)from]));
            }
        }
    }

    /// <summary>Where the first row's value is. It checks that every row's fits, so that the loops need not.</summary>
    private static ref byte First(ReadOnlySpan<byte> cells, int offset, int size, int rows, int stride) =>
        ref MemoryMarshal.GetReference(cells.Slice(offset, ((rows - 1) * stride) + size));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteBigEndian(ref byte place, int value) => Unsafe.WriteUnaligned(ref place, BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(value) : value);

    // The two places do not overlap, so the last vector may go over words that are already done.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap32(ref byte from, ref int words, nint count)
    {
        ref var to = ref Unsafe.As<int, byte>(ref words);
        var length = (nuint)(4 * count);
        var reversal = Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
        if (Avx2.IsSupported && length >= (nuint)Vector256<byte>.Count)
        {
            var both = Vector256.Create(reversal);
            var last = length - (nuint)Vector256<byte>.Count;
            for (nuint at = 0; at < last; at += (nuint)Vector256<byte>.Count)
            {
                Avx2.Shuffle(Vector256.LoadUnsafe(ref from, at), both).StoreUnsafe(ref to, at);
            }

            Avx2.Shuffle(Vector256.LoadUnsafe(ref from, last), both).StoreUnsafe(ref to, last);
            return;
        }

        nuint done = 0;
        for (; Vector128.IsHardwareAccelerated && BitConverter.IsLittleEndian && done + (nuint)Vector128<byte>.Count <= length; done += (nuint)Vector128<byte>.Count)
        {
            Vector128.Shuffle(Vector128.LoadUnsafe(ref from, done), Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)).StoreUnsafe(ref to, done);
        }

        for (; done < length; done += 4)
        {
            WriteBigEndian(ref Unsafe.Add(ref to, done), Unsafe.ReadUnaligned<int>(ref Unsafe.Add(ref from, done)));
        }
    }
}
