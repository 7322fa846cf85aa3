using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>Tells a text file's encoding from its first bytes.</summary>
internal static class TextEncoding
{
    /// <param name="path">For messages.</param>
    /// <param name="sample">The start of the file.</param>
    /// <param name="whole">Whether the sample is all of it; if not, it may end inside a character.</param>
    /// <exception cref="InputException">The bytes are not text.</exception>
    public static Encoding Detect(string path, ReadOnlySpan<byte> sample, bool whole)
    {
        if (OtherFormat(sample) is { } format)
        {
            throw NotText(path, format);
        }

        return sample switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when sample.Contains((byte)0) => UnmarkedUtf16(sample) ?? throw NotText(path, "binary data"),
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ when IsUtf8(sample, whole) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
    }

    private static string? OtherFormat(ReadOnlySpan<byte> sample) => sample switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive or a workbook (.xlsx, .ods)",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        _ when sample.StartsWith("PAR1"u8) => "a Parquet file",
        _ when sample.StartsWith(@"{\rtf"u8) => "a rich text (RTF) document",
        _ => null,
    };

    /// <summary>These files are mostly ASCII, which in UTF-16 has a zero in every other byte.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> sample)
    {
        var pairs = sample.Length / 2;
        int little = 0, big = 0;
        for (var i = 0; i < pairs; i++)
        {
            little += sample[2 * i] != 0 && sample[(2 * i) + 1] == 0 ? 1 : 0;
            big += sample[2 * i] == 0 && sample[(2 * i) + 1] != 0 ? 1 : 0;
        }

        return little > pairs / 2 ? Encoding.Unicode : big > pairs / 2 ? Encoding.BigEndianUnicode : null;
    }

    private static bool IsUtf8(ReadOnlySpan<byte> sample, bool whole) =>
        Utf8.IsValid(sample)
        || (!whole && Utf8.ToUtf16(sample, new char[sample.Length], out _, out _, replaceInvalidSequences: false, isFinalBlock: false) != OperationStatus.InvalidData);

    public static InputException NotText(string path, string format) =>
        new(ProblemKind.WrongProduct, path, $"it is {format}, not plain text", "Save or export it as plain text; a table as CSV.");
}
