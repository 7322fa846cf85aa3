using Photometry.Fits;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Tests.Ingest.PixelFiles;

namespace Pipeline.Stages.Tests.Ingest.Products;

public sealed class ProductProbeTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Kind_ComesFromTheHeaders_NotTheName()
    {
        var time = FitsColumnData.Doubles("TIME", new double[1]);
        var flux = FitsColumnData.Doubles("FLUX", new double[1]);

        Assert.Equal(ProductKind.PixelFile, Identify(RawFits.Gzip(new PixelFileDraft().Bytes())).Kind);
        Assert.Equal(ProductKind.ReferenceCurve, Identify(ProductFiles.Table([], [], time, flux)).Kind);
        Assert.Equal(ProductKind.OwnOutput, Identify(ProductFiles.Table(new() { ["JPFORMAT"] = 7 }, [], time, flux)).Kind);
        Assert.Equal(ProductKind.Prf, Identify(RawFits.EmptyPrimary("DATATYPE= 'PRF'")).Kind);
        Assert.Equal(ProductKind.Other, Identify(ProductFiles.Table([], [], time)).Kind);
        Assert.Equal(ProductKind.Other, Identify(RawFits.EmptyPrimary()).Kind);
    }

    [Theory]
    [InlineData("TICID   = 25155310", 25155310L)]
    [InlineData("TICID   = '0025155310'", 25155310L)]
    [InlineData("TARGETID= 25155310", 25155310L)]
    [InlineData("OBJECT  = 'TIC 25155310'", 25155310L)]
    [InlineData("OBJECT  = 'HD 39091'", null)]
    [InlineData("TICID   =", null)]
    [InlineData("TICID   = ''", null)]
    [InlineData("TICID   = 0", null)]
    public void Tic_IsFoundInEachFormThatFilesUse(string card, long? expected) => Assert.Equal(expected, Identify(RawFits.EmptyPrimary(card)).Identity.Tic?.Value);

    private ProductInfo Identify(byte[] bytes) => ProductProbe.Identify(folder.Save(bytes, "misleading_lc.fits"));
}
