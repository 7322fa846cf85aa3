using System.Buffers.Binary;
using CsCheck;

namespace Photometry.Fits.Tests;

public class TableTests
{
    [Theory]
    [InlineData("3L", "54 46 00", "", new[] { 1, 0, double.NaN })]
    [InlineData("10X", "A0 40", "", new[] { 1.0, 0, 1, 0, 0, 0, 0, 0, 0, 1 })]
    [InlineData("2B", "00 FF", "TZERO1  = -128", new[] { -128.0, 127 })]
    [InlineData("2I", "8000 7FFF", "TZERO1  = 32768", new[] { 0.0, 65535 })]
    [InlineData("2J", "FFFFFFFF 00000006", "TNULL1  = -1", new[] { double.NaN, 6 })]
    [InlineData("J", "FFFFFFFA", "TSCAL1  = 0.5", new[] { -3.0 })]
    [InlineData("1K", "FFFFFF0000000000", "", new[] { -1099511627776.0 })]
    [InlineData("2E", "3FC00000 7FC00000", "", new[] { 1.5, double.NaN })]
    [InlineData("E", "3FC00000", "TSCAL1  = 2D0", new[] { 3.0 })]
    [InlineData("D", "C004000000000000", "", new[] { -2.5 })]
    [InlineData("C", "3F800000 40000000", "", new[] { 1.0, 2 })]
    [InlineData("M", "3FF0000000000000 4000000000000000", "", new[] { 1.0, 2 })]
    public void EveryFixedWidthType_IsDecoded(string form, string hex, string card, double[] expected)
    {
        var (rows, column) = OneCell(form, hex, card);
        var singles = new float[expected.Length];
        rows.Read(column, singles);

        Assert.Equal(expected, rows.GetDoubles(column));
        Assert.Equal(expected, singles.Select(value => (double)value));
    }

    [Fact]
    public void WholeNumbers_AreExact()
    {
        var (rows, column) = OneCell("K", "8020000000000001", "TZERO1  = 9223372036854775808");
        var values = new long[1];
        rows.Read(column, values);
        var (unsigned, flags) = OneCell("J", "00000001", "TZERO1  = 2147483648");

        Assert.Equal((1L << 53) + 1, values[0]);
        Assert.Equal([int.MinValue + 1], unsigned.GetIntegers(flags));
        Assert.Throws<FitsException>(() => rows.GetIntegers(column));
    }

    [Fact]
    public void Text_EndsAtNul_AndIsNotANumber()
    {
        var (rows, column) = OneCell("6A", "61 1B 62 20 00 63", "");

        Assert.Equal(["a?b"], rows.GetStrings(column));
        Assert.Throws<FitsException>(() => rows.GetDoubles(column));
    }

    [Fact]
    public void Fraction_IsNotReadAsAnInteger()
    {
        var (rows, column) = OneCell("E", "3FC00000", "");

        Assert.Throws<FitsException>(() => rows.GetIntegers(column));
    }

    [Fact]
    public void Heap_IsSkipped()
    {
        var heap = new string('7', 2 * 4000);
        byte[] file =
        [
            .. RawFits.Table(10, 1, "000003E8 00000000 0007" + heap, "PCOUNT  = 4000", "TFIELDS = 2", "TFORM1  = '1PE(1000)'", "TTYPE2  = 'After'", "TFORM2  = 'I'"),
            .. RawFits.Hdu(["XTENSION= 'IMAGE'", "BITPIX  = 8", "NAXIS   = 1", "NAXIS1  = 1"], [9]),
        ];
        using var reader = InMemory.Open(file, 1);

        Assert.False(reader.Table!.Columns[0].IsNumeric);
        Assert.Equal([7], reader.ReadAllRows().GetIntegers(reader.Table.Find("AFTER")!));
        Assert.True(reader.MoveNext());
        Assert.Equal([9.0], reader.ReadImage());
    }

    [Theory]
    [InlineData("TFORM1  = '2J'", "TDIM1   = '(3,1)'")]
    [InlineData("TFORM1  = '2J'", "TDIM1   = '(-1,-2)'")]
    [InlineData("TFORM1  = '2J'", "TSCAL1  = 'two'")]
    [InlineData("TFORM1  = '3J'", "")]
    [InlineData("TFORM1  = 'J'", "")]
    [InlineData("TFORM1  = '2Z'", "")]
    [InlineData("", "")]
    public void LayoutThatDoesNotAddUp_IsMalformed(string first, string second) =>
        Assert.Equal(FitsFault.Malformed, InMemory.FaultOf(RawFits.Table(8, 1, "0000000100000002", "TFIELDS = 1", first, second)));

    [Fact]
    public void Image_IsScaled_WithBlanksAsNaN()
    {
        string[] cards = ["SIMPLE  = T", "BITPIX  = 16", "NAXIS   = 2", "NAXIS1  = 3", "NAXIS2  = 1", "BSCALE  = 2", "BZERO   = 10", "BLANK   = -1"];
        using var reader = InMemory.Open(RawFits.Hdu(cards, RawFits.Hex("0001 FFFF FFFE")));

        Assert.Equal([3, 1], reader.ImageDimensions!);
        Assert.Equal([12, double.NaN, 6], reader.ReadImage());
    }

    [Fact]
    public void VectorByteSwap_MatchesTheScalarOne_AtEveryWidthAndAlignment() =>
        Gen.Select(Gen.Int[1, 70], Gen.Int[0, 9], Gen.Int[1, 4], Gen.Int).Check(shape =>
        {
            var (count, gap, rows, seed) = shape;
            var stride = (4 * count) + gap;
            var cells = new byte[rows * stride];
            new Random(seed).NextBytes(cells);
            var values = new float[rows * count];

            ByteOrder.Gather32(cells, stride, count, values);

            var expected = Enumerable.Range(0, values.Length).Select(i => BinaryPrimitives.ReadInt32BigEndian(cells.AsSpan((i / count * stride) + (4 * (i % count)))));
            Assert.Equal(expected, values.Select(BitConverter.SingleToInt32Bits));
        });

    [Fact]
    public void AnyTable_SurvivesWriting_StreamedPlainOrPacked() =>
        Gen.Select(Gen.Int[0, 900], Gen.Int[1, 12], Gen.Int[1, 9], Gen.Bool).Check(
            shape => RoundTrip(shape.Item1, shape.Item2, shape.Item3, shape.Item4), 40);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsWiderThanTheBuffer_AreStreamed(bool packed) => RoundTrip(3, 300, 200, packed);

    [Fact]
    public void ColumnsOfDifferentLengths_AreNotWritten() => Assert.ThrowsAny<ArgumentException>(
        () => InMemory.WriteTable(FitsColumnData.Integers("A", new int[2]), FitsColumnData.Integers("B", new int[3])));

    private static void RoundTrip(int count, int width, int height, bool packed)
    {
        var random = new Random(count);
        var time = Enumerable.Range(0, count).Select(_ => 4000 * random.NextDouble()).ToArray();
        var cube = Enumerable.Range(0, count * width * height).Select(i => (float)(i % 1000)).ToArray();
        var names = Enumerable.Range(0, count).Select(i => $"n{i}").ToArray();
        var file = InMemory.WriteTable(
            FitsColumnData.Strings("NAME", names),
            FitsColumnData.Doubles("TIME", time, "d"),
            FitsColumnData.Singles("CUBE", cube, "", width, height),
            FitsColumnData.RoundedToSingles("ROUND", time));
        using var reader = InMemory.Open(packed ? RawFits.Gzip(file) : file, 1);
        var columns = reader.Table!.Columns;
        var (readNames, readTime, readCube, rounded) = (new List<string>(), new double[count], new float[cube.Length], new List<double>());

        while (reader.ReadRows(out var rows))
        {
            Assert.InRange(reader.RowCapacity, rows.First + rows.Count, count);
            readNames.AddRange(rows.GetStrings(columns[0]));
            rows.Read(columns[1], readTime.AsSpan(rows.First));
            rows.Read(columns[2], readCube.AsSpan(rows.First * width * height));
            rounded.AddRange(rows.GetDoubles(columns[3]));
        }

        Assert.Equal([width, height], columns[2].Dimensions);
        Assert.Equal("d", columns[1].Unit);
        Assert.Equal(names, readNames);
        Assert.Equal(time, readTime);
        Assert.True(cube.AsSpan().SequenceEqual(readCube));
        Assert.Equal(time.Select(value => (double)(float)value), rounded);
        Assert.Equal(ChecksumState.Valid, reader.Verify());
        Assert.False(reader.MoveNext());
    }

    private static (FitsRows Rows, FitsColumn Column) OneCell(string form, string hex, string card)
    {
        using var reader = InMemory.Open(RawFits.Table(RawFits.Hex(hex).Length, 1, hex, "TFIELDS = 1", $"TFORM1  = '{form}'", card), 1);
        return (reader.ReadAllRows(), reader.Table!.Columns[0]);
    }
}
