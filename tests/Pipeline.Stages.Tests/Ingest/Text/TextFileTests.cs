using System.Text;
using CsCheck;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Tests.Ingest.Text;

public sealed class TextFileTests : IDisposable
{
    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false), new UTF8Encoding(true), new UnicodeEncoding(false, true), new UnicodeEncoding(true, true),
        new UnicodeEncoding(false, false), new UnicodeEncoding(true, false), new UTF32Encoding(false, true), new UTF32Encoding(true, true),
    ];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ReadToEnd_AnyUnicodeEncodingAndLineEnd_GivesTheSameText() =>
        Gen.Select(Gen.String[Gen.Char["ab 1,;\t#éπ"], 0, 30].Array[0, 12], Gen.OneOf(Encodings), Gen.OneOf("\n", "\r\n", "\r"), Gen.Bool).Check(sample =>
        {
            var (tail, encoding, end, gzip) = sample;
            string[] lines = ["a first line that is plain ASCII, as most of a real file is", .. tail];
            byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(string.Concat(lines.Select(line => line + end)))];

            using var file = Open(gzip ? RawFits.Gzip(bytes) : bytes);

            Assert.Equal(string.Concat(lines.Select(line => line + "\n")), file.ReadToEnd());
            Assert.False(file.CodePageAssumed);
        });

    [Fact]
    public void ReadToEnd_WindowsCodePage_IsDecodedAndSaidToBeAssumed()
    {
        using var file = Open([0x80, (byte)' ', (byte)'c', (byte)'a', (byte)'f', 0xE9]);

        Assert.Equal("€ café\n", file.ReadToEnd());
        Assert.True(file.CodePageAssumed);
    }

    [Fact]
    public void ReadLine_CharactersAndLineEndsAcrossBuffers_AreKeptWhole()
    {
        // Five bytes and three characters a line, so that over 1 MB both straddle every power-of-two boundary.
        using var file = Open(Encoding.UTF8.GetBytes("x\n" + string.Concat(Enumerable.Repeat("€\r\n", 200_000))));

        Assert.Equal("x\n" + string.Concat(Enumerable.Repeat("€\n", 200_000)), file.ReadToEnd());
        Assert.Equal(200_001, file.LineNumber);
    }

    [Theory]
    [InlineData("PK\u0003\u0004....", "workbook")]
    [InlineData("SIMPLE  =                    T", "FITS")]
    [InlineData("<?xml version='1.0'?><VOTABLE>", "VOTable")]
    [InlineData("{\\rtf1\\ansi 123}", "RTF")]
    [InlineData("abc\0\0\0\0\0\0\0\0\0", "binary")]
    public void Open_OtherFormat_IsNamed(string content, string format) =>
        Assert.Contains(format, Assert.Throws<InputException>(() => Open(Encoding.ASCII.GetBytes(content))).Message, StringComparison.Ordinal);

    [Fact]
    public void Open_MissingFileOrFolder_SaysWhich()
    {
        Assert.Contains("no such file", Assert.Throws<InputException>(() => TextFile.Open(folder.PathOf("none"))).Message, StringComparison.Ordinal);
        Assert.Contains("is a folder", Assert.Throws<InputException>(() => TextFile.Open(folder.Root)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ReadToEnd_GzipCutShort_IsRefused()
    {
        var whole = RawFits.Gzip(Encoding.ASCII.GetBytes(string.Join('\n', Enumerable.Range(1, 20_000))));

        var error = Assert.Throws<InputException>(() =>
        {
            using var file = Open(whole[..(whole.Length / 2)]);
            return file.ReadToEnd();
        });

        Assert.Contains("gzip", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ReadLine_EndlessLine_IsRefused()
    {
        using var file = Open(RawFits.Gzip(Encoding.ASCII.GetBytes(new string('1', TextFile.MaxLength + 1))));

        Assert.Contains("line 1: it is over", Assert.Throws<InputException>(file.ReadLine).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Excerpt_ControlCharactersAndLength_AreTamed() => Assert.Equal("\"?[2J a?b...\"", Excerpt.Of("\u001b[2J\na\u202Ebcdef", 8));

    private TextFile Open(byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf("file.txt"), bytes);
        return TextFile.Open(folder.PathOf("file.txt"));
    }
}
