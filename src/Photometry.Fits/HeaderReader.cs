namespace Photometry.Fits;

/// <summary>Reads the blocks of one header.</summary>
internal static class HeaderReader
{
    private const int BlockBytes = CardParser.BlockBytes;

    /// <summary>Gives null where the file has no more HDUs.</summary>
    public static Hdu? Read(ByteSource source, int index, Span<byte> buffer)
    {
        var block = buffer[..BlockBytes];
        var length = source.Read(block);
        if (index > 0 && !block[..length].ContainsAnyExcept("\0 \r\n"u8))
        {
            return null;
        }

        CheckStart(block[..length], index, source.IsPacked);
        var parser = new CardParser();
        uint sum = 0;
        for (var cards = 0; cards < FitsLimits.HeaderCards; cards += BlockBytes / CardParser.CardBytes)
        {
            if (length < BlockBytes)
            {
                throw new FitsException(FitsFault.Truncated, $"it ends inside the header of HDU {index}");
            }

            sum = Checksum.Add(sum, Checksum.Of(block));
            if (parser.Parse(block))
            {
                return new Hdu(index, parser.Header, sum);
            }

            length = source.Read(block);
        }

        throw new FitsException(FitsFault.TooLarge, $"the header of HDU {index} has no END in its first {FitsLimits.HeaderCards} cards");
    }

    private static void CheckStart(ReadOnlySpan<byte> start, int index, bool packed)
    {
        if (index >= FitsLimits.Hdus)
        {
            throw new FitsException(FitsFault.TooLarge, $"it has more than {FitsLimits.Hdus} HDUs");
        }

        if (start.IsEmpty && !packed)
        {
            throw new FitsException(FitsFault.NotFits, "it is empty");
        }

        // A file that stops part-way through the first keyword is truncated, not foreign.
        var expected = index == 0 ? "SIMPLE  ="u8 : "XTENSION="u8;
        if (!start.StartsWith(expected) && !expected.StartsWith(start))
        {
            throw index == 0
                ? new FitsException(FitsFault.NotFits, Describe(start))
                : new FitsException(FitsFault.Malformed, $"what follows HDU {index - 1} is not an extension");
        }
    }

    private static string Describe(ReadOnlySpan<byte> start) =>
        start.StartsWith("PK\x03\x04"u8) ? "it is a zip archive"
        : start is [0x1F, 0x8B, ..] ? "it is gzipped inside a zip archive or another gzip"
        : start.StartsWith("version https://git-lfs"u8) ? "it is a Git LFS pointer"
        : start.TrimStart(" \t\r\n"u8) is [(byte)'<' or (byte)'{', ..] ? "it looks like a web page or a server's reply"
        : "it does not begin with SIMPLE";
}
