using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Ingest.Cubes;

public sealed class CubeTests : IDisposable
{
    private static readonly CcdStamp Inner = Tile.At(new(1200, 800))!.Value.Whole;

    private readonly ScratchFolder folder = new();
    private FileRanges? source;

    private string CubePath => folder.PathOf(MockCube.FileName);

    public void Dispose()
    {
        source?.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData(1200, 800, 1190, 762, 78)]
    [InlineData(45, 1, 45, 1, 71)]
    [InlineData(2092, 2048, 2022, 1978, 71)]
    public void Tile_HoldsItsOwnPixels_FrameByFrame(int column, int row, int left, int low, int side)
    {
        var mock = new MockCube();
        mock.Paint(mock.Write(CubePath), left, low, side, (x, y, frame) => x + (y / 4096.0) + (3 * frame));

        using var file = Read(Tile.At(new(column, row))!.Value.Whole);

        Assert.Equal((new CcdPosition(left, low), side, side), (file.Origin, file.Cube.Shape.Width, file.Cube.Shape.Height));
        var expected = Enumerable.Range(0, 12 * side * side)
            .Select(i => (float)(left + (i % side) + ((low + (i / side % side)) / 4096.0) + (3 * (i / side / side))));
        Assert.True(expected.SequenceEqual(file.Cube.Rates.ToArray()));
    }

    [Fact]
    public void PixelsThatWereNotObserved_AreMissing_AndATrueZeroIsNot()
    {
        var mock = new MockCube();
        mock.Paint(mock.Write(CubePath), 1190, 762, 3, (column, _, _) => column switch { 1190 => 0, 1191 => double.PositiveInfinity, _ => 5 });

        using var file = Read(Inner, new() { FluxScale = 2 });

        Assert.Equal([0, float.NaN, 10, float.NaN], file.Cube.Frame(3)[..4].ToArray());
    }

    // The sky positions are astropy's, from the same keywords.
    [Theory]
    [InlineData(1200, 800, 290.85492129, -63.413976032)]
    [InlineData(45, 1, 272.542248113, -64.36546773)]
    [InlineData(2092, 2048, 304.715097602, -57.811610177)]
    public void Wcs_HasTheFramesDistortion(int column, int row, double ra, double dec)
    {
        new MockCube().Write(CubePath);
        var cube = Open();
        var outline = new TileReader(cube, new()).Outline(Tile.At(new(column, row))!.Value.Whole);

        var onCcd = cube.Wcs.Locate(new(ra, dec))!.Value;
        var onTile = outline.Origin!.Value.Plus(outline.Projection!.ToStamp(new(ra, dec)));

        Assert.All([onCcd, onTile], place => Assert.InRange(double.Hypot(place.Column - column, place.Row - row), 0, 1e-5));
        Assert.Null(cube.Wcs.Locate(new(290, -20)));
    }

    [Fact]
    public void Wcs_IsOfAnUnflaggedFrameWithTheUsualPointing()
    {
        // The frame after the middle one, which astrocut would take, is 5 pixels off, and so is the first that has a WCS.
        new MockCube { Cell = (keyword, frame, value) => keyword == "CRVAL2" && frame is 1 or 7 ? value + 0.03 : value }.Write(CubePath);

        var centre = Open().Wcs.ForStamp(new(1045, 1001)).ToSky(new(0, 0));

        Assert.InRange(SkyVector.Separation(centre, new(290, -62)), 0, 1e-9);
    }

    [Fact]
    public void Frames_KeepTheirTimeAndQuality_WithOrWithoutAWcs()
    {
        new MockCube { Cell = (keyword, frame, value) => (keyword, frame) switch { ("DQUALITY", 2) => 36, ("TSTART", 3) => 0, _ => value } }.Write(CubePath);

        var file = new TileReader(Open(), new()).Outline(Inner);

        Assert.Equal(1654 + (0.5 / 48), file.Time.Span[0], 1e-12);
        Assert.Equal([0, 0, 36, 0], file.Quality[..4].ToArray());
        Assert.Equal([3], Enumerable.Range(0, 12).Where(frame => double.IsNaN(file.TimeStar.Span[frame])));
        Assert.Equal(0.004, file.TimeCorrection.Span[6]);
        Assert.Equal((new Sector(13), new Detector(2, 1)), (file.Identity.Sector, file.Identity.Detector));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData(556, 7)]
    [InlineData(557, 8)]
    [InlineData(1580, 9)]
    [InlineData(1581, 10)]
    public void ReadNoise_IsThatOfTheStarsOutput(int column, double electrons)
    {
        new MockCube().Write(CubePath);

        var noise = new TileReader(Open(), new()).Outline(Tile.At(new(column, 100))!.Value.Whole).Noise;

        Assert.Equal(new(720 * 1.98, 720 * electrons * electrons), noise);
    }

    [Theory]
    [InlineData("no WCS", "none of its frames has a WCS")]
    [InlineData("TICA", "its table of frames has no TSTART")]
    [InlineData("cut in the pixels", "truncated")]
    [InlineData("cut before the table", "truncated")]
    [InlineData("cut in the table", "truncated")]
    [InlineData("gzip", "gunzip")]
    [InlineData("cropped", "whole frames of 2136x2078")]
    [InlineData("missing", "no such file")]
    public void UnusableCube_IsRefusedWithTheCause(string fault, string phrase)
    {
        var mock = fault == "no WCS" ? new MockCube { IsSolved = _ => false } : new() { Without = fault == "TICA" ? "TSTART" : null };
        var pixelsEnd = 5760 + ((8L * 12 * 2136 * 2078) + 2879) / 2880 * 2880;
        using (var file = File.OpenWrite(mock.Write(CubePath)))
        {
            file.SetLength(
                fault switch { "cut in the pixels" => 1 << 20, "cut before the table" => pixelsEnd, "cut in the table" => file.Length - 2880, _ => file.Length });
            file.Position = fault == "cropped" ? 2880 + (6 * 80) : 0;
            file.Write(fault switch { "gzip" => [0x1F, 0x8B], "cropped" => "NAXIS4  = 100 "u8, _ => [] });
        }

        var error = Assert.Throws<InputException>(() => Open(fault == "missing" ? CubePath + "x" : CubePath));

        Assert.Contains(phrase, error.Message, StringComparison.Ordinal);
        Assert.StartsWith(CubePath, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CubeThatIsRewrittenDuringTheRun_IsNotReadOn()
    {
        new MockCube().Write(CubePath);
        var reader = new TileReader(Open(), new());
        File.SetLastWriteTimeUtc(CubePath, DateTime.UtcNow.AddMinutes(1));

        Assert.Contains("changed during the run", Assert.Throws<InputException>(() => reader.Read(Inner, new(), default)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Probe_KnowsACubeAndAFullFrame()
    {
        var frame = folder.PathOf("frame.fits");
        File.WriteAllBytes(frame, [
            .. RawFits.EmptyPrimary(), .. RawFits.Hdu(
                ["XTENSION= 'IMAGE'", "BITPIX  = 8", "NAXIS   = 2", "NAXIS1  = 2136", "NAXIS2  = 2078"], new byte[2136 * 2078])]);

        Assert.Equal(ProductKind.Cube, ProductProbe.Identify(new MockCube { Frames = 1000 }.Write(CubePath)).Kind);
        Assert.Equal(ProductKind.FullFrame, ProductProbe.Identify(frame).Kind);
    }

    private FullFrameCube Open(string? path = null) => FullFrameCube.Open(source = new(path ?? CubePath), default);

    private PixelFile Read(CcdStamp stamp, SuppliedFacts? facts = null) => new TileReader(Open(), facts ?? new()).Read(stamp, new(), default);
}
