using System.Globalization;
using System.Text;
using CsCheck;
using Parquet;
using Pipeline.Stages.Output;

namespace Pipeline.Stages.Tests.Output;

public sealed class TableFormatTests : IDisposable
{
    private const string Columns = "TIME,CADENCENO,QUALITY,FLUX,FLUX_ERR,BKG,BKG_ERR,AP_FLUX,AP_FLUX_ERR,AP_BKG,FLAT_FLUX,FLAT_FLUX_ERR,AP_FLAT_FLUX,"
        + "FIT_FLAGS,STAMP_X,STAMP_X_ERR,STAMP_Y,STAMP_Y_ERR,REDUCED_CHI2,REF_PDCSAP_FLUX,REF_PDCSAP_FLAT_FLUX,REF_SAP_FLUX,REF_SAP_FLAT_FLUX,"
        + "TIME_STAR,TIMECORR,CORR_FLUX,CORR_FLUX_ERR,CORR_FLAT_FLUX,CORR_FLAT_FLUX_ERR,CORR_FLUX_SLOW_ERR";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("plain", "plain")]
    [InlineData("a,\"b\"", "\"a,\"\"b\"\"\"")]
    [InlineData("two\r\nlines\u001b", "two  lines ")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("\t@SUM(A1)", " '@SUM(A1)")]
    [InlineData("-1", "'-1")]
    [InlineData("a;+b-c", "a;'+b-c")]
    [InlineData(null, "")]
    public void Text_StaysText(string? text, string expected) => Assert.Equal(expected + ",-1", Row(text, -1));

    [Fact]
    public void OtherCells_AreBare_AndMissingOnesEmpty() =>
        Assert.Equal("true,10005000001,0.1,-0.5,,,,", Row(true, 10_005_000_001, 0.1f, -0.5, double.NaN, double.PositiveInfinity, (int?)null, default));

    [Fact]
    public void AnyFiniteNumber_ReadsBackBitForBit() => Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite).Check(
        value => Assert.Equal(value, double.Parse(Row(value), CultureInfo.InvariantCulture)));

    [Fact]
    public void CsvLightCurve_KeepsTimesNearDay4000_AndEveryQualityBit()
    {
        var path = folder.PathOf("star.csv");

        LightCurveCsv.Write(path, SampleResult.Full);

        var lines = File.ReadAllLines(path);
        Assert.Equal(5, lines.Length);
        Assert.Equal(Columns, lines[0]);
        Assert.Equal("3999.123456789012,70444,-2147479552,1000.1,2,3,4,900.1,12,13,1.001,14,0.999,640,5,6,7,8,9,15,16,17,18,3999.1238,19,1000.7,19,1.002,20,21", lines[1]);
        Assert.Equal(",70445,-1,,,,,,,,,,,2,,,,,,,,,,,,,,,,", lines[2]);
        Assert.StartsWith("4000.9999999999995,", lines[4]);
    }

    [Fact]
    public async Task ParquetLightCurve_HasTheSameColumns_AndTheHeaderAsMetadata()
    {
        var (path, again) = (folder.PathOf("star.parquet"), folder.PathOf("again.parquet"));

        LightCurveParquet.Write(path, SampleResult.Full);
        LightCurveParquet.Write(again, SampleResult.Full);

        await using var reader = await ParquetReader.CreateAsync(path);
        using var group = reader.OpenRowGroupReader(0);
        var fields = reader.Schema.DataFields;
        var (time, quality, error) = (new double[4], new int[4], new float[4]);
        await group.ReadAsync<double>(fields[0], time.AsMemory());
        await group.ReadAsync<int>(fields[2], quality.AsMemory());
        await group.ReadAsync<float>(fields[4], error.AsMemory());
        Assert.Equal(Columns.Split(','), fields.Select(field => field.Name));
        Assert.Equal(SampleResult.Full.Time.ToArray(), time);
        Assert.Equal(SampleResult.Full.Quality.ToArray(), quality);
        Assert.Equal([2, float.NaN, 2.5f, -2], error);
        Assert.Equal((SampleResult.Full.Provenance.Input, "false"), (reader.CustomMetadata["INPUT"], reader.CustomMetadata["TIMETARG"]));
        Assert.Equal(await File.ReadAllBytesAsync(path), await File.ReadAllBytesAsync(again));
    }

    private static string Row(params CsvCell[] cells)
    {
        using var stream = new MemoryStream();
        using (var csv = new CsvWriter(stream, [.. cells.Select((_, i) => $"c{i}")]))
        {
            csv.WriteRow(cells);
        }

        return Encoding.UTF8.GetString(stream.ToArray()).Split('\n')[1];
    }
}
