using CsCheck;

namespace Photometry.Fits.Tests;

public class HeaderTests
{
    [Theory]
    [InlineData("KEY     =                    T / logical", true)]
    [InlineData("KEY     = F", false)]
    [InlineData("KEY     = +42/tight", 42L)]
    [InlineData("KEY     = 9007199254740993", 9007199254740993L)]
    [InlineData("KEY     = 9223372036854775808", 9223372036854775808.0)]
    [InlineData("KEY     = -1.25D+02", -125.0)]
    [InlineData("KEY     = 2.5d-1", 0.25)]
    [InlineData("KEY     = 2.", 2.0)]
    [InlineData("KEY     =                      / undefined", null)]
    [InlineData("KEY     = ''", "")]
    [InlineData("KEY     = ' O''Hara / x   ' / comment", " O'Hara / x")]
    [InlineData("KEY     = 'never closed", "never closed")]
    [InlineData("KEY     = 'ends in &'", "ends in &")]
    [InlineData("KEY     = (1.0, 2.0)", "(1.0, 2.0)")]
    [InlineData("KEY     = NaN", "NaN")]
    [InlineData("KEY     = 1E999", "1E999")]
    [InlineData("KEY     = 'caf\u00e9\u001b[2J\tx'", "caf??[2J x")]
    [InlineData("key     = 1", 1L)]
    [InlineData("HIERARCH KEY = 7 / long keywords", 7L)]
    public void Card_IsReadAsItsValue(string card, object? expected) => Assert.Equal(expected, Parse(card).Find("KEY")!.Value);

    [Fact]
    public void ContinuedString_IsJoined_KeepingInnerSpaces()
    {
        var header = Parse("KEY     = 'one &'", "CONTINUE  'two''s &' / first", "CONTINUE  ' three' / last", "CONTINUE  'orphan'", "NEXT    = 1");

        Assert.Equal(new FitsCard("KEY", "one two's  three", "last"), header.Find("KEY"));
        Assert.Equal(1, header.GetInteger("NEXT"));
    }

    [Fact]
    public void RepeatedKeyword_FirstCounts_AndBothAreListed()
    {
        var header = Parse("KEY     = 1", "KEY     = 2");

        Assert.Equal(1, header.GetInteger("KEY"));
        Assert.Equal(2, header.Cards.Count(card => card.Keyword == "KEY"));
    }

    [Fact]
    public void Getters_OfAnotherType_GiveNull()
    {
        var header = Parse("WHOLE   = 3.0", "PART    = 3.5", "TEXT    = '3'", "COMMENT = 3", "ENDING  = 4");

        Assert.Equal(3, header.GetInteger("WHOLE"));
        Assert.Null(header.GetInteger("PART"));
        Assert.Null(header.GetDouble("TEXT"));
        Assert.Null(header.GetString("WHOLE"));
        Assert.Null(header.GetInteger("COMMENT"));
        Assert.Equal(4, header.GetDouble("ENDING"));
    }

    [Fact]
    public void AnyPrintableString_SurvivesWriting() =>
        Gen.OneOf(Gen.String[Gen.Char[' ', '~'], 0, 300], Gen.String[Gen.Char["'&/ a"], 55, 150]).Check(
            text => Assert.Equal(text.TrimEnd(), RoundTrip(new FitsHeader().Add("KEY", text, "a comment").Add("NEXT", "x")).GetString("KEY")), 1000);

    [Fact]
    public void AnyFiniteReal_SurvivesWriting_BitForBit() =>
        Gen.OneOf(Gen.Long.Select(BitConverter.Int64BitsToDouble), Gen.Int.Select(i => (double)i), Gen.Const(1e22)).Where(double.IsFinite).Check(
            value => Assert.Equal(value, Assert.IsType<double>(RoundTrip(new FitsHeader().Add("KEY", value)).Find("KEY")!.Value)), 1000);

    [Fact]
    public void Writing_KeepsEveryByteOfTheHeaderPrintable()
    {
        var header = new FitsHeader().Add("KEY", "\u03c0 Men\n", new string('\u00e9', 200)).Add("NAN", double.NaN).AddComment(string.Join(' ', Enumerable.Repeat("word", 40)));
        var file = InMemory.Write(writer => writer.WriteHeader(header));
        using var reader = InMemory.Open(file);

        Assert.All(file, value => Assert.InRange(value, 32, 126));
        Assert.Equal("? Men?", reader.Header.GetString("KEY"));
        Assert.Null(reader.Header.Find("NAN")!.Value);
        Assert.Equal(40, reader.Header.Cards.Where(card => card.Keyword == "COMMENT").Sum(card => card.Comment.Split(' ').Length));
    }

    [Theory]
    [InlineData("")]
    [InlineData("lower")]
    [InlineData("NINELONGS")]
    [InlineData("END")]
    [InlineData("NAXIS2")]
    [InlineData("CHECKSUM")]
    public void KeywordThatWouldBreakTheFile_IsRefused(string keyword) =>
        Assert.Throws<ArgumentException>(() => RoundTrip(new FitsHeader().Add(keyword, 1)));

    private static FitsHeader Parse(params string[] cards) => HeaderOf(RawFits.EmptyPrimary(cards));

    private static FitsHeader RoundTrip(FitsHeader header) => HeaderOf(InMemory.Write(writer => writer.WriteHeader(header)));

    private static FitsHeader HeaderOf(byte[] file)
    {
        using var reader = InMemory.Open(file);
        return reader.Header;
    }
}
