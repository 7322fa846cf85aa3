using CsCheck;
using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.Templates;

public sealed class TemplateLibraryTests : IDisposable
{
    private static readonly FieldPlace Place = At(700, 900);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(3, 2, 3, "start_s0001/cam2_ccd3/tess2018243163600-prf-2-3-row0001-col0045.fits")]
    [InlineData(1, 2, 4, "start_s0001/cam2_ccd4/tess2018243163601-prf-2-4-row0001-col0045.fits")]
    [InlineData(4, 1, 1, "start_s0004/cam1_ccd1/tess2019107181900-prf-1-1-row0001-col0045.fits")]
    [InlineData(70, 3, 1, "start_s0004/cam3_ccd1/tess2019107181901-prf-3-1-row0001-col0045.fits")]
    [InlineData(70, 3, 2, "start_s0004/cam3_ccd2/tess2019107181902-prf-3-2-row0001-col0045.fits")]
    public void Name_IsTheArchives_AndParsesBack(int sector, int camera, int ccd, string expected)
    {
        var name = Assert.Single(TemplateLibrary.Needed(new(new(sector), new(camera, ccd), new(45, 1))));

        Assert.Equal(expected, name.RelativePath);
        Assert.Equal(name, TemplateName.Parse(name.FileName));
    }

    [Theory]
    [InlineData("start_s0004/tess-prf-phot-4-2-row0001-col0045.fits")]
    [InlineData("._tess2019107181902-prf-3-2-row0001-col0045.fits")]
    [InlineData("tess2019107181902-prf-3-2-row0001-col0045.fits.partial")]
    [InlineData("tess2019107181902-prf-3-2-row0002-col0045.fits")]
    [InlineData("tess2019107181902-prf-5-2-row0001-col0045.fits")]
    [InlineData("tess2030000000000-prf-3-2-row0001-col0045.fits")]
    public void StrayFile_IsNotATemplate(string path) => Assert.Null(TemplateName.Parse(path));

    [Theory]
    [InlineData(700, 900, 4)]
    [InlineData(557, 900, 2)]
    [InlineData(1580, 1536, 1)]
    [InlineData(40, 900, 2)]
    [InlineData(2092, 2060, 1)]
    public void OnlyNodesWithWeight_AreNeeded(double column, double row, int count) => Assert.Equal(count, TemplateLibrary.Needed(At(column, row)).Count);

    [Fact]
    public void Weights_SumToOne_AndAverageToThePlace() => Gen.Select(Gen.Double[0, 2137], Gen.Double[0, 2079]).Check(place =>
    {
        var blend = At(place.Item1, place.Item2).Blend();

        Assert.Equal(1, blend.Sum(part => part.Weight), 1e-12);
        Assert.Equal(Math.Clamp(place.Item1, 45, 2092), blend.Sum(part => part.Weight * part.Name.Column), 1e-9);
        Assert.Equal(Math.Clamp(place.Item2, 1, 2048), blend.Sum(part => part.Weight * part.Name.Row), 1e-9);
    });

    [Theory]
    [InlineData("{0}/{1}")]
    [InlineData("{1}")]
    [InlineData("mirror/tess_prf_camera_2/{0}/{1}.gz")]
    public void Templates_InAnyLayout_AreBlendedBilinearly(string layout)
    {
        foreach (var name in TemplateLibrary.Needed(Place).Concat(TemplateLibrary.Needed(Place with { Sector = new(3) })))
        {
            var path = string.Format(null, layout, name.Folder, name.FileName);
            var bytes = name.Epoch == TemplateEpoch.Sector4 ? Bytes(name) : [1, 2, 3];
            folder.Save(path.EndsWith(".gz", StringComparison.Ordinal) ? RawFits.Gzip(bytes) : bytes, path);
        }

        var result = new TemplateLibrary(folder.Root).Interpolate(Place);

        var shares = new double[9];
        result.Prf.Render(new StampShape(3, 3), new(1, 1), shares);
        Assert.Equal(700 / 1e5, shares[5], 1e-9);
        Assert.Equal(900 / 1e5, shares[7], 1e-9);
        Assert.Equal("start_s0004/cam2_ccd3 at column 700.0, row 900.0", result.Description);
    }

    [Fact]
    public void MissingTemplate_IsNamed_AndFoundOnceItIsDownloaded()
    {
        var library = new TemplateLibrary(folder.Root);
        var place = At(45, 1);
        var name = TemplateLibrary.Needed(place)[0];

        ProductFiles.Refused(ProblemKind.MissingPrf, () => library.Interpolate(place), folder.Root, name.RelativePath, "--prf gaussian");
        var path = folder.Save(Bytes(name), name.RelativePath);

        Assert.Equal(Path.GetFullPath(path), Path.GetFullPath(library.Find(name)!));
        Assert.EndsWith("at column 45.0, row 1.0", library.Interpolate(place).Description, StringComparison.Ordinal);
        ProductFiles.Refused(ProblemKind.MissingPrf, () => new TemplateLibrary(folder.PathOf("none")).Interpolate(place), "no such folder");
    }

    [Fact]
    public void TemplateThatIsNotWhatItsNameSays_IsRefused()
    {
        var name = TemplateLibrary.Needed(Place)[0];

        ProductFiles.Refused(ProblemKind.WrongProduct, () => Template.Read(folder.Save(Bytes(name with { Detector = new(2, 4) })), name), "CCD = 4");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => Template.Read(folder.Save(Bytes(name with { Row = 1 })), name), "CCD_RREF");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => Template.Read(folder.Save(Bytes(name)), name with { Epoch = TemplateEpoch.Sector1 }), "sectors 1 to 3");
        ProductFiles.Refused(ProblemKind.WrongProduct, () => Template.Read(folder.Save(RawFits.EmptyPrimary()), name));
        ProductFiles.Refused(ProblemKind.Malformed, () => Template.Read(folder.Save(Bytes(name, scale: 1 / 81.0)), name), "sums to");
    }

    [MissionFact]
    public void EveryRealTemplate_HasTheNameWeExpect_AndPassesItsChecks()
    {
        var paths = Directory.GetFiles(MissionData.Folder("prf"), "tess2*.fits", SearchOption.AllDirectories);

        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            var name = TemplateName.Parse(path)!;
            Assert.EndsWith(name.RelativePath, path.Replace('\\', '/'));
            Assert.Equal(117, Template.Read(path, name).Size);
        });
    }

    private static FieldPlace At(double column, double row) => new(new Sector(4), new Detector(2, 3), new CcdPosition(column, row));

    /// <summary>A template that gives its node's column in the pixel right of the star, and its row in the one above.</summary>
    private static byte[] Bytes(TemplateName name, double scale = 1)
    {
        var samples = new double[25];
        (samples[12], samples[13], samples[17]) = (0.97 * scale, name.Column / 1e5, name.Row / 1e5);
        var header = ProductFiles.Header(new()
        {
            ["CAM"] = (double)name.Detector.Camera,
            ["CCD"] = (double)name.Detector.Ccd,
            ["CCD_RREF"] = name.Row,
            ["CCD_CREF"] = name.Column,
            ["NSAMP"] = 1,
            ["VERSION"] = "UPDATED_2.0",
        });
        return ProductFiles.Bytes(writer => writer.WriteImage(header, samples, 5, 5));
    }
}
