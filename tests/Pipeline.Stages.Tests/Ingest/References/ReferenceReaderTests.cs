using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Tests.Ingest.PixelFiles;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.References;

public sealed class ReferenceReaderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("ORIGIN", "NASA/Ames", "SAP_FLUX PDCSAP_FLUX", "SPOC", "pdcsap sap")]
    [InlineData("ORIGIN", "MIT/QLP", "SAP_FLUX KSPSAP_FLUX", "QLP", "kspsap sap")]
    [InlineData("ORIGIN", "MIT/QLP", "SAP_FLUX DET_FLUX SYS_RM_FLUX", "QLP", "det sap")]
    [InlineData("CREATOR", "lightkurve.LightCurve.to_fits()", "FLUX", "lightkurve", "flux")]
    [InlineData("CREATOR", "lightkurve.LightCurve.to_fits()", "FLUX SAP_FLUX PDCSAP_FLUX", "lightkurve", "pdcsap sap")]
    public void EachPipelinesCurves_AreFound_TheFinishedOneFirst(string keyword, string value, string columns, string author, string names)
    {
        var curve = Read(new() { [keyword] = value }, 1500, [.. columns.Split(' ').Select(name => FitsColumnData.Singles(name, new float[] { name.Length, 0 }))]);

        Assert.Equal(author, curve.Author);
        Assert.Equal(names.Split(' '), curve.Series.Select(series => series.Name));
        Assert.All(curve.Series, series => Assert.Equal(series.Name == "flux" ? 4 : series.Name.Length + 5, series.Flux.Span[0]));
        Assert.True(curve.CadenceNumber.IsEmpty && curve.Quality.IsEmpty);
    }

    [Theory]
    [InlineData(1500.25, null)]
    [InlineData(2458500.25, null)]
    [InlineData(2458500.25, 2457000)]
    [InlineData(8500.25, 2450000)]
    public void Times_AreBroughtToTheMissionsZero(double first, int? reference)
    {
        var curve = Read(reference is null ? [] : new() { ["BJDREFI"] = reference }, first, FitsColumnData.Singles("FLUX", new float[2]));

        Assert.Equal(1500.25, curve.Time.Span[0]);
    }

    [Fact]
    public void CurveThatIsAllNaN_IsLeftOut_AndAFileOfNothingElseIsRefused()
    {
        var blank = FitsColumnData.Singles("PDCSAP_FLUX", new[] { float.NaN, float.NaN });

        Assert.Equal("sap", Assert.Single(Read([], 1500, blank, FitsColumnData.Singles("SAP_FLUX", new float[2])).Series).Name);
        ProductFiles.Refused(ProblemKind.Unmeasurable, () => Read([], 1500, blank));
    }

    [Fact]
    public void ModifiedJulianDates_AndPixelFiles_AreRefused()
    {
        ProductFiles.Refused(ProblemKind.Malformed, () => Read([], 58500, FitsColumnData.Singles("FLUX", new float[2])), "TIME");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => ReferenceReader.Read(folder.Save(new PixelFileDraft().Bytes())), "a target pixel file");
    }

    [MissionTheory]
    [InlineData("spoc", "*s01_2min_lc*", "SPOC", 25155310, 1, 20076, "pdcsap", true)]
    [InlineData("spoc", "*100cad_lc*", "lightkurve", 273589987, 15, 100, "pdcsap", false)]
    [InlineData("lightcurves", "*tic188589164*", "TESS-SPOC", 188589164, 24, 1271, "pdcsap", true)]
    [InlineData("lightcurves", "qlp*", "QLP", 92475268, 8, 968, "kspsap", true)]
    public void RealCurve_IsRead(string subfolder, string pattern, string author, long tic, int sector, int rows, string first, bool numbered)
    {
        var curve = ReferenceReader.Read(MissionData.Find(subfolder, pattern));

        var identity = ProductProbe.Identify(curve.Path).Identity;
        Assert.Equal((author, tic, sector, rows), (curve.Author, identity.Tic?.Value, identity.Sector?.Number, curve.Time.Length));
        Assert.Equal([first, "sap"], curve.Series.Select(series => series.Name));
        Assert.Equal(numbered ? rows : 0, curve.CadenceNumber.Length);
        Assert.Empty(curve.Warnings);
    }

    private ReferenceCurve Read(Dictionary<string, object> primary, double firstTime, params FitsColumnData[] columns) =>
        ReferenceReader.Read(folder.Save(ProductFiles.Table(primary, [], [FitsColumnData.Doubles("TIME", new[] { firstTime, firstTime + 1 }), .. columns])));
}
