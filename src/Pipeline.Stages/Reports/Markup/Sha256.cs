using System.Buffers.Binary;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>
/// SHA-256 (FIPS 180-4), by which a page's policy names its script. On Linux .NET's own is OpenSSL's, and aborts the process where that
/// library is missing.
/// </summary>
internal static class Sha256
{
    private const int BlockBytes = 64;
    private const int Rounds = 64;

    private static readonly int[] Primes = [.. Enumerable.Range(2, 400).Where(n => Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0)).Take(Rounds)];
    private static readonly uint[] RoundConstants = Array.ConvertAll(Primes, prime => Fraction(Math.Cbrt(prime)));

    public static byte[] Hash(ReadOnlySpan<byte> message)
    {
        // A one bit, zeros, and the length in bits fill the last block.
        var padded = new byte[(message.Length + sizeof(long) + BlockBytes) / BlockBytes * BlockBytes];
        message.CopyTo(padded);
        padded[message.Length] = 0x80;
        BinaryPrimitives.WriteInt64BigEndian(padded.AsSpan(^sizeof(long)), 8L * message.Length);

        var state = Array.ConvertAll(Primes[..8], prime => Fraction(Math.Sqrt(prime)));
        for (var at = 0; at < padded.Length; at += BlockBytes)
        {
            Compress(state, padded.AsSpan(at, BlockBytes));
        }

        var digest = new byte[state.Length * sizeof(uint)];
        for (var i = 0; i < state.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(digest.AsSpan(i * sizeof(uint)), state[i]);
        }

        return digest;
    }

    private static uint Fraction(double root) => (uint)Math.ScaleB(root % 1, 32);

    private static void Compress(uint[] state, ReadOnlySpan<byte> block)
    {
        Span<uint> w = stackalloc uint[Rounds];
        var (a, b, c, d, e, f, g, h) = (state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]);
        unchecked
        {
            for (var t = 0; t < Rounds; t++)
            {
                w[t] = t < 16 ? BinaryPrimitives.ReadUInt32BigEndian(block[(t * sizeof(uint))..])
                    : (Turns(w[t - 2], 17, 19) ^ (w[t - 2] >> 10)) + w[t - 7] + (Turns(w[t - 15], 7, 18) ^ (w[t - 15] >> 3)) + w[t - 16];
                var first = h + (Turns(e, 6, 11) ^ uint.RotateRight(e, 25)) + ((e & f) ^ (~e & g)) + RoundConstants[t] + w[t];
                var second = (Turns(a, 2, 13) ^ uint.RotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
                (a, b, c, d, e, f, g, h) = (first + second, a, b, c, d + first, e, f, g);
            }

            ReadOnlySpan<uint> working = [a, b, c, d, e, f, g, h];
            for (var i = 0; i < state.Length; i++)
            {
                state[i] += working[i];
            }
        }
    }

    private static uint Turns(uint word, int one, int other) => uint.RotateRight(word, one) ^ uint.RotateRight(word, other);
}
