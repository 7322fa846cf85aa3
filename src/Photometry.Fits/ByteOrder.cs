using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Photometry.Fits;

/// <summary>Moves values between arrays and the big-endian cells of rows that lie <c>stride</c> bytes apart. NaNs keep their bits.</summary>
internal static class ByteOrder
{
    private static Vector128<byte> WordReversal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    }

    /// <summary>Reads cells of <paramref name="count"/> 32-bit values each.</summary>
    public static void Gather32(ReadOnlySpan<byte> cells, int stride, int count, Span<float> values)
    {
        var bytes = MemoryMarshal.AsBytes(values);
        if (!bytes.IsEmpty)
        {
            Swap32(ref First(cells, 0, 4 * count, values.Length / count, stride), stride, ref bytes[0], 4 * count, 4 * count, values.Length / count);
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
        if (!values.IsEmpty)
        {
            var rows = values.Length / (4 * count);
            Swap32(ref MemoryMarshal.GetReference(values), 4 * count, ref First(cells, 0, 4 * count, rows, stride), stride, 4 * count, rows);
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

    private static void Swap32(ref byte from, nint fromStep, ref byte to, nint toStep, int bytes, int rows)
    {
        for (nint row = 0; row < rows; row++)
        {
            Swap32(ref Unsafe.Add(ref from, row * fromStep), ref Unsafe.Add(ref to, row * toStep), (nuint)bytes);
        }
    }

    // The two places do not overlap, so the last vector may go over words that are already done.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap32(ref byte from, ref byte to, nuint length)
    {
        if (Avx2.IsSupported && length >= (nuint)Vector256<byte>.Count)
        {
            var both = Vector256.Create(WordReversal);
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
            Vector128.Shuffle(Vector128.LoadUnsafe(ref from, done), WordReversal).StoreUnsafe(ref to, done);
        }

        for (; done < length; done += 4)
        {
            WriteBigEndian(ref Unsafe.Add(ref to, done), Unsafe.ReadUnaligned<int>(ref Unsafe.Add(ref from, done)));
        }
    }
}
