using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Photometry.Fits;

/// <summary>Moves values between arrays and the big-endian cells of rows that lie <c>stride</c> bytes apart. NaNs keep their bits.</summary>
internal static class ByteOrder
{
    /// <summary>Reads cells of <paramref name="count"/> 32-bit values each.</summary>
    public static void Gather32(ReadOnlySpan<byte> cells, int stride, int count, Span<float> values)
    {
        var words = MemoryMarshal.Cast<float, int>(values);
        for (int at = 0, from = 0; at < words.Length; at += count, from += stride)
        {
            var cell = MemoryMarshal.Cast<byte, int>(cells.Slice(from, 4 * count));
            if (BitConverter.IsLittleEndian)
            {
                BinaryPrimitives.ReverseEndianness(cell, words[at..]);
            }
            else
            {
                cell.CopyTo(words[at..]);
            }
        }
    }

    /// <summary>Reads cells of one real number each.</summary>
    public static void GatherReals(ReadOnlySpan<byte> cells, int stride, bool single, Span<double> values)
    {
        for (int row = 0, from = 0; row < values.Length; row++, from += stride)
        {
            values[row] = single
                ? BinaryPrimitives.ReadSingleBigEndian(cells.Slice(from, 4))
                : BinaryPrimitives.ReadDoubleBigEndian(cells.Slice(from, 8));
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> 32-bit values each.</summary>
    public static void Scatter32(ReadOnlySpan<int> values, int count, Span<byte> cells, int stride)
    {
        for (var place = 0; place < count; place++)
        {
            for (int from = place, to = 4 * place; from < values.Length; from += count, to += stride)
            {
                BinaryPrimitives.WriteInt32BigEndian(cells.Slice(to, 4), values[from]);
            }
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> 64-bit values each.</summary>
    public static void Scatter64(ReadOnlySpan<long> values, int count, Span<byte> cells, int stride)
    {
        for (var place = 0; place < count; place++)
        {
            for (int from = place, to = 8 * place; from < values.Length; from += count, to += stride)
            {
                BinaryPrimitives.WriteInt64BigEndian(cells.Slice(to, 8), values[from]);
            }
        }
    }

    /// <summary>Writes cells of <paramref name="count"/> values each, rounded to single precision.</summary>
    public static void ScatterNarrowed(ReadOnlySpan<double> values, int count, Span<byte> cells, int stride)
    {
        for (var place = 0; place < count; place++)
        {
            for (int from = place, to = 4 * place; from < values.Length; from += count, to += stride)
            {
                BinaryPrimitives.WriteSingleBigEndian(cells.Slice(to, 4), (float)values[from]);
            }
        }
    }
}
