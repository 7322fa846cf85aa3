using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.Targets;
using static Pipeline.Stages.Output.StoredTable;

namespace Pipeline.Stages.Output;

/// <summary>The extensions of a run with transit masks: the SIGNALS and DEPTHS tables, and a DIFFERENCE image for each mask.</summary>
internal static class DifferenceHdus
{
    public const string Signals = "SIGNALS";
    public const string Depths = "DEPTHS";
    public const string Image = "DIFFERENCE";

    private const int NoStar = -1;

    public static int Count(IReadOnlyList<DifferenceImage> images) => images.Count == 0 ? 0 : 2 + images.Count;

    public static void Write(FitsWriter writer, IReadOnlyList<DifferenceImage> images, StampShape shape)
    {
        if (images.Count == 0)
        {
            return;
        }

        WriteSignals(writer, images);
        var depths = images.SelectMany((image, i) => image.StarDepths.Select(star => (Mask: i + 1, Star: star))).ToList();
        writer.WriteTable(
            StoredCards.Named(Depths),
            [
                FitsColumnData.Integers("MASK", depths.Select(row => row.Mask).ToArray()),
                FitsColumnData.Integers("STAR", depths.Select(row => row.Star.Star).ToArray()),
                RealColumn("DEPTH", depths, row => row.Star.Depth, "e-/s"),
                RealColumn("DEPTH_ERR", depths, row => row.Star.Error, "e-/s"),
            ]);
        for (var i = 0; i < images.Count; i++)
        {
            var cards = new FitsHeader().Add("EXTNAME", Image).Add("EXTVER", i + 1, "MASK in the SIGNALS table").Add("BUNIT", "e-/s");
            writer.WriteImage(cards.AddComment("Out of transit less in transit."), images[i].Image, shape.Width, shape.Height);
        }
    }

    public static DifferenceImage[] Read(StoredHdus hdus)
    {
        if (hdus.Differences.Count == 0)
        {
            return [];
        }

        var table = hdus.Table(Signals);
        if (table.RowCount != hdus.Differences.Count)
        {
            throw StoredCards.Lacks($"{Signals} table");
        }

        var stars = hdus.Table(StarsHdu.Name).RowCount;
        var depths = ReadDepths(hdus.Table(Depths), stars);
        return [.. hdus.Differences.Select((image, row) => ReadRow(table, row, image, stars) with { StarDepths = [.. depths[row + 1]] })];
    }

    private static void WriteSignals(FitsWriter writer, IReadOnlyList<DifferenceImage> images) => writer.WriteTable(
        StoredCards.Named(Signals),
        [
            FitsColumnData.Integers("MASK", Enumerable.Range(1, images.Count).ToArray()),
            RealColumn("PERIOD", images, image => image.Ephemeris.PeriodDays, "d"),
            RealColumn("EPOCH", images, image => image.Ephemeris.Epoch, "d"),
            RealColumn("DURATION", images, image => image.Ephemeris.DurationDays, "d"),
            FitsColumnData.Integers("EVENTS", images.Select(image => image.Events).ToArray()),
            RealColumn("DEPTH", images, image => image.Depth, "e-/s"),
            RealColumn("DEPTH_ERR", images, image => image.DepthError, "e-/s"),
            RealColumn("STAMP_X", images, image => image.Signal?.Position.X ?? double.NaN, "pixel"),
            RealColumn("STAMP_Y", images, image => image.Signal?.Position.Y ?? double.NaN, "pixel"),
            RealColumn("POSITION_ERR", images, image => image.Signal?.Error ?? double.NaN, "pixel"),
            RealColumn("RA", images, image => image.Signal?.Sky?.RaDegrees ?? double.NaN, "deg"),
            RealColumn("DEC", images, image => image.Signal?.Sky?.DecDegrees ?? double.NaN, "deg"),
            RealColumn("OFFSET", images, image => image.Signal?.Offset ?? double.NaN, "pixel"),
            RealColumn("OFFSET_ARCSEC", images, image => image.Signal?.OffsetArcseconds ?? double.NaN, "arcsec"),
            RealColumn("OFFSET_SIGMA", images, image => image.Signal?.OffsetSigmas ?? double.NaN),
            FitsColumnData.Integers("NEAREST_STAR", images.Select(image => image.Signal?.NearestStar ?? NoStar).ToArray()),
            FitsColumnData.Integers("POINT_SOURCE", images.Select(image => image.IsPoint ? 1 : 0).ToArray()),
        ]);

    private static DifferenceImage ReadRow(StoredTable table, int row, double[] image, int stars)
    {
        var nearest = table.Integers("NEAREST_STAR")[row];
        SkyPosition? sky = double.IsFinite(Cell("RA")) ? new(Cell("RA"), Cell("DEC")) : null;
        return new(new(Cell("PERIOD"), Cell("EPOCH"), Cell("DURATION")), table.Integers("EVENTS")[row], image)
        {
            Depth = Cell("DEPTH"),
            DepthError = Cell("DEPTH_ERR"),
            IsPoint = !table.Has("POINT_SOURCE") || table.Integers("POINT_SOURCE")[row] != 0,
            Signal = nearest == NoStar ? null : new(new(Cell("STAMP_X"), Cell("STAMP_Y")), Cell("POSITION_ERR"), sky, Cell("OFFSET"), Cell("OFFSET_ARCSEC"), Star(nearest, stars)),
        };

        double Cell(string column) => table.Reals(column)[row];
    }

    private static ILookup<int, StarDepth> ReadDepths(StoredTable table, int stars)
    {
        int[] mask = table.Integers("MASK"), star = table.Integers("STAR");
        double[] depth = table.Reals("DEPTH"), error = table.Reals("DEPTH_ERR");
        return Enumerable.Range(0, table.RowCount).ToLookup(row => mask[row], row => new StarDepth(Star(star[row], stars), depth[row], error[row]));
    }

    private static int Star(int index, int stars) => index >= 0 && index < stars ? index : throw StoredCards.Lacks($"row {index} of the {StarsHdu.Name} table");
}
