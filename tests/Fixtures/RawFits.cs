using System.IO.Compression;
using System.Text;

namespace Jointphot.Fixtures;

/// <summary>Makes and alters FITS files byte by byte, without the library under test.</summary>
internal static class RawFits
{
    public const int Block = 2880;

    public static byte[] EmptyPrimary(params string[] cards) => Hdu(["SIMPLE  = T", "BITPIX  = 8", "NAXIS   = 0", .. cards], []);

    /// <summary>A file of one table, whose data are given in hexadecimal.</summary>
    public static byte[] Table(long rowBytes, long rows, string hex, params string[] cards) =>
    [
        .. EmptyPrimary(),
        .. Hdu(["XTENSION= 'BINTABLE'", "BITPIX  = 8", "NAXIS   = 2", $"NAXIS1  = {rowBytes}", $"NAXIS2  = {rows}", .. cards], Hex(hex)),
    ];

    public static byte[] Hdu(string[] cards, byte[] data) =>
        [.. Padded(Encoding.Latin1.GetBytes(string.Concat(cards.Append("END").Select(card => card.PadRight(80)))), (byte)' '), .. Padded(data, 0)];

    public static byte[] Hex(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    /// <summary>A copy in which the last card with the same keyword is replaced. Checksums are left as they were.</summary>
    public static byte[] WithCard(byte[] file, string card)
    {
        var copy = file.ToArray();
        var at = copy.AsSpan().LastIndexOf(Encoding.ASCII.GetBytes(card[..9]));
        Encoding.ASCII.GetBytes(card.PadRight(80)).CopyTo(copy, at);
        return copy;
    }

    /// <summary>A copy with every card of the given keywords blanked.</summary>
    public static byte[] Without(byte[] file, params string[] keywords)
    {
        var copy = file.ToArray();
        foreach (var at in CardOffsets(file).Where(at => keywords.Contains(Encoding.ASCII.GetString(file, at, 8).TrimEnd())))
        {
            copy.AsSpan(at, 80).Fill((byte)' ');
        }

        return copy;
    }

    /// <summary>Where the cards that have values begin.</summary>
    public static int[] CardOffsets(byte[] file) =>
    [
        .. Enumerable.Range(0, file.Length / 80).Select(card => 80 * card)
            .Where(at => file[at + 8] == '=' && !file.AsSpan(at, 80).ContainsAnyExceptInRange((byte)' ', (byte)'~')),
    ];

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The standard's checksum, a word at a time. The length must be a multiple of four.</summary>
    public static uint Sum(ReadOnlySpan<byte> bytes)
    {
        ulong sum = 0;
        for (var at = 0; at < bytes.Length; at += 4)
        {
            sum += System.Buffers.Binary.BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]);
            sum = (sum & uint.MaxValue) + (sum >> 32);
        }

        return (uint)sum;
    }

    private static byte[] Padded(byte[] bytes, byte fill) => [.. bytes, .. Enumerable.Repeat(fill, (Block - (bytes.Length % Block)) % Block)];
}
