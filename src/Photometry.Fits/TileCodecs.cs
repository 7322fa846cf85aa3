using System.Buffers.Binary;
using System.IO.Compression;

namespace Photometry.Fits;

/// <summary>Unpacks one tile of a compressed image, by section 10.4 of the FITS standard 4.0. Bad data throw <see cref="InvalidDataException"/>.</summary>
internal static class TileCodecs
{
    /// <summary>RICE_1: the first value, then blocks of differences, each block with its own split between unary and plain bits.</summary>
    public static void Rice(ReadOnlySpan<byte> packed, int valueBytes, int blockSize, Span<long> values)
    {
        var (codeBits, plainCode) = valueBytes switch { 1 => (3, 7), 2 => (4, 15), 4 => (5, 26), _ => throw new InvalidDataException() };
        var bits = new BitReader(packed);
        var value = bits.Take(8 * valueBytes);
        var code = 0;
        for (var i = 0; i < values.Length; i++)
        {
            code = i % blockSize == 0 ? (int)bits.Take(codeBits) : code;
            var folded = code == 0 ? 0 : code == plainCode ? bits.Take(8 * valueBytes) : (bits.TakeZeros() << (code - 1)) | bits.Take(code - 1);
            value += (folded & 1) == 0 ? folded >> 1 : ~(folded >> 1);
            values[i] = valueBytes switch { 1 => unchecked((byte)value), 2 => unchecked((short)value), _ => unchecked((int)value) };
            value = values[i];
        }
    }

    /// <summary>PLIO_1: IRAF's list of 16-bit instructions, which write runs of zero or of a current value, and change that value.</summary>
    public static void Plio(ReadOnlySpan<byte> packed, Span<long> values)
    {
        var words = new int[packed.Length / 2];
        for (var i = 0; i < words.Length; i++)
        {
            words[i] = BinaryPrimitives.ReadInt16BigEndian(packed[(2 * i)..]);
        }

        var first = words is [_, >= 5 and var headerWords, < 0, _, _, ..] ? headerWords : throw new InvalidDataException();
        var end = Math.Min(words.Length, (words[4] << 15) + words[3]);
        long current = 1;
        values.Clear();
        for (var i = first; i < end; i++)
        {
            var operation = (words[i] >> 12) & 7;
            var operand = words[i] & 0xFFF;
            current = operation switch
            {
                1 => ++i < end ? (words[i] << 12) + operand : throw new InvalidDataException(),
                2 or 6 => current + operand,
                3 or 7 => current - operand,
                _ => current,
            };
            var zeros = Math.Clamp(operation switch { 0 => operand, 5 => operand - 1, _ => 0 }, 0, values.Length);
            var repeats = Math.Min(operation switch { 4 => operand, >= 5 => 1, _ => 0 }, values.Length - zeros);
            values.Slice(zeros, repeats).Fill(current);
            values = values[(zeros + repeats)..];
        }
    }

    /// <summary>GZIP_1, and GZIP_2, which has all the values' first bytes first. No more is unpacked than the values can take.</summary>
    public static byte[] Gzip(ReadOnlySpan<byte> packed, int count, bool shuffled)
    {
        using var stream = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        var bytes = new byte[count * sizeof(long)];
        Array.Resize(ref bytes, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        var width = bytes.Length / count;
        if (!shuffled || width * count != bytes.Length)
        {
            return bytes;
        }

        var ordered = new byte[bytes.Length];
        for (var i = 0; i < bytes.Length; i++)
        {
            ordered[i] = bytes[(i % width * count) + (i / width)];
        }

        return ordered;
    }

    /// <summary>Reads bits, the highest of each byte first.</summary>
    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private long position;

        public long Take(int count)
        {
            long value = 0;
            for (var end = position + count; position < end; position++)
            {
                var octet = position / 8 < bytes.Length ? bytes[(int)(position / 8)] : throw new InvalidDataException();
                value = (value << 1) + ((octet >> (7 - (int)(position % 8))) & 1);
            }

            return value;
        }

        /// <summary>Counts the zeros before the next one, and passes that too.</summary>
        public long TakeZeros()
        {
            long zeros = 0;
            while (Take(1) == 0)
            {
                zeros++;
            }

            return zeros;
        }
    }
}
