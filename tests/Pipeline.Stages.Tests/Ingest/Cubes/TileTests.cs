using CsCheck;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Tests.Ingest.Cubes;

public sealed class TileTests
{
    [Fact]
    public void AnyStar_HasOneTile_WhoseStampHoldsItsWindowAsFarAsThatIsLit() =>
        Gen.Select(Gen.Double[44.5, 2092.49], Gen.Double[0.5, 2048.49], (column, row) => new CcdPosition(column, row)).Check(star =>
        {
            var tile = Tile.At(star)!.Value.Whole;
            var last = tile.Origin.Plus(new(tile.Shape.Width - 1, tile.Shape.Height - 1));

            Assert.InRange(tile.Origin.Column, 45, Math.Max(45, star.Column - 6.5));
            Assert.InRange(tile.Origin.Row, 1, Math.Max(1, star.Row - 6.5));
            Assert.InRange(last.Column, Math.Min(2092, star.Column + 6.5), 2092);
            Assert.InRange(last.Row, Math.Min(2048, star.Row + 6.5), 2048);
            Assert.Equal(star.Output, tile.Origin.Plus(tile.Shape.Centre).Output);
        });

    [Theory]
    [InlineData(12, 493, 25)]
    [InlineData(5, 486, 32)]
    [InlineData(0, 477, 47)]
    public void Stamp_HoldsItsStarsMargins_AndABrightOnesTrail(double magnitude, int firstRow, int rows) =>
        Assert.Equal(new(new(93, firstRow), new(45, rows)), Tile.StampOf([(new(100.4, 499.6), magnitude), (new(130, 510), null)]));

    [Theory]
    [InlineData(44.4, 100)]
    [InlineData(2092.5, 100)]
    [InlineData(100, 0.4)]
    [InlineData(100, 2048.5)]
    [InlineData(double.NaN, 100)]
    public void UnlitPlace_HasNoTile(double column, double row) => Assert.Null(Tile.At(new(column, row)));

    [Fact]
    public void WholeCcd_IsReadAtMost1Point6Times_InTilesWithNamesOfTheirOwn()
    {
        Assert.InRange(Tile.All.Sum(tile => tile.Whole.Shape.PixelCount) / (2048.0 * 2048), 1, 1.6);
        Assert.Equal(1024, Tile.All.Select(tile => $"{tile}").Distinct().Count());
    }
}
