using System.Numerics;
using System.Runtime.InteropServices;

namespace Photometry.Fits;

/// <summary>The FITS checksum: the ones' complement sum of big-endian 32-bit words (FITS 4.0, appendix J).</summary>
internal static class Checksum
{
    /// <summary>What an HDU with a right CHECKSUM card sums to: negative zero.</summary>
    public const uint Balanced = uint.MaxValue;

    public static uint Add(uint first, uint second) => Fold((ulong)first + second);

    /// <summary>The sum of bytes that begin <paramref name="position"/> bytes into their unit, so pieces may be of any length.</summary>
    public static uint Of(ReadOnlySpan<byte> bytes, long position = 0)
    {
        // No byte is swapped: the four bytes of a word are totalled apart, and put in their places afterwards.
        var vectors = MemoryMarshal.Cast<byte, FourVectors>(BitConverter.IsLittleEndian ? bytes : default);
        var tail = bytes[(vectors.Length * 4 * Vector<byte>.Count)..];
        ulong total = 0;
        while (!vectors.IsEmpty)
        {
            // 256 bytes cannot overflow a 16-bit lane, so the low bytes' total can be had back from the wrapped sum.
            var run = vectors[..Math.Min(vectors.Length, 256 / 4)];
            vectors = vectors[run.Length..];
            Vector<ushort> wrapped = default, high = default;
            foreach (ref readonly var four in run)
            {
                Vector<ushort> a = four.A, b = four.B, c = four.C, d = four.D;
                wrapped += a + b + (c + d);
                high += (a >>> 8) + (b >>> 8) + ((c >>> 8) + (d >>> 8));
            }

            var even = Vector.AsVectorUInt32(wrapped - (high << 8));
            var odd = Vector.AsVectorUInt32(high);
            var half = new Vector<uint>(0xFFFF);
            total += ((ulong)Vector.Sum(even & half) << 24) + ((ulong)Vector.Sum(odd & half) << 16)
                + ((ulong)Vector.Sum(even >>> 16) << 8) + Vector.Sum(odd >>> 16);
        }

        for (var i = 0; i < tail.Length; i++)
        {
            total += (ulong)tail[i] << (24 - (8 * (i & 3)));
        }

        // In ones' complement, rotating every word rotates the sum.
        return BitOperations.RotateRight(Fold(total), 8 * (int)(position & 3));
    }

    /// <summary>Writes the 16 characters that balance an HDU which sums to <paramref name="sum"/> with sixteen '0's in their place.</summary>
    public static void Encode(uint sum, Span<byte> text)
    {
        Span<int> parts = stackalloc int[4];
        for (var place = 0; place < 4; place++)
        {
            var value = (byte)(~sum >> (24 - (8 * place)));
            parts.Fill('0' + (value / 4));
            parts[0] += value % 4;
            for (var pair = 0; pair < 4; pair += 2)
            {
                while (!char.IsAsciiLetterOrDigit((char)parts[pair]) || !char.IsAsciiLetterOrDigit((char)parts[pair + 1]))
                {
                    parts[pair]++;
                    parts[pair + 1]--;
                }
            }

            // The value starts in column 12, one byte before a word does.
            for (var word = 0; word < 4; word++)
            {
                text[((4 * word) + place + 1) % 16] = (byte)parts[word];
            }
        }
    }

    private static uint Fold(ulong total)
    {
        while (total > uint.MaxValue)
        {
            total = (total & uint.MaxValue) + (total >> 32);
        }

        return (uint)total;
    }

    private readonly record struct FourVectors(Vector<ushort> A, Vector<ushort> B, Vector<ushort> C, Vector<ushort> D);
}
