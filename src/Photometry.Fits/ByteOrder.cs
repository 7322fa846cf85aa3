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
        var bytes = MemoryMarshal.AsBytes(values);
        var width = 4 * count;
        for (int from = 0, to = 0; to < bytes.Length; from += stride, to += width)
        {
            Swap32(cells.Slice(from, width), bytes.Slice(to, width));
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

    /// <summary>Where the first row's value goes. It checks that every row's fits, so that the loops need not.</summary>
    private static ref byte First(Span<byte> cells, int offset, int size, int rows, int stride) => ref cells.Slice(offset, ((rows - 1) * stride) + size)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteBigEndian(ref byte place, int value) => Unsafe.WriteUnaligned(ref place, BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(value) : value);

    // The spans are of one length and do not overlap, so the last vector may go over bytes that are already done.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Swap32(ReadOnlySpan<byte> from, Span<byte> to)
    {
        if (!Vector128.IsHardwareAccelerated || !BitConverter.IsLittleEndian || from.Length < Vector128<byte>.Count)
        {
            for (var at = 0; at < from.Length; at += 4)
            {
                MemoryMarshal.Write(to.Slice(at, 4), BinaryPrimitives.ReadInt32BigEndian(from.Slice(at, 4)));
            }

            return;
        }

        ref var source = ref MemoryMarshal.GetReference(from);
        ref var target = ref MemoryMarshal.GetReference(to);
        var last = (nuint)(from.Length - Vector128<byte>.Count);
        nuint done = 0;
        for (; Avx2.IsSupported && done + (nuint)Vector256<byte>.Count <= (nuint)from.Length; done += (nuint)Vector256<byte>.Count)
        {
            Avx2.Shuffle(Vector256.LoadUnsafe(ref source, done), Vector256.Create(WordReversal)).StoreUnsafe(ref target, done);
        }

        for (var at = done; at < last; at += (nuint)Vector128<byte>.Count)
        {
            Reverse(Vector128.LoadUnsafe(ref source, at)).StoreUnsafe(ref target, at);
        }

        Reverse(Vector128.LoadUnsafe(ref source, last)).StoreUnsafe(ref target, last);
    }

    private static Vector128<byte> WordReversal
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> Reverse(Vector128<byte> words) =>
        Vector128.Shuffle(words, Vector128.Create((byte)3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12));
}
