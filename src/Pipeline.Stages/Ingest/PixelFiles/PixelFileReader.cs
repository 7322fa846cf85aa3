using Photometry.Core.Geometry;
using Photometry.Core.Statistics;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Reads SPOC and TESS-SPOC target pixel files and TESScut cutouts, plain or gzipped, verifying them as it goes.</summary>
internal static class PixelFileReader
{
    /// <summary>Reads a file. Dispose the result when its cubes are done with, and the next file will reuse their memory.</summary>
    /// <param name="path">The file.</param>
    /// <param name="facts">What the user supplied for headers that lack it.</param>
    /// <param name="missionSky">Whether to keep FLUX_BKG too.</param>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static PixelFile Read(string path, SuppliedFacts facts, bool missionSky = false) => FitsInput.Read(path, reader =>
    {
        var warnings = new List<string>();
        FitsInput.Verify(reader, path, warnings);
        var headers = ProductHeaders.Read(reader);
        var columns = PixelColumns.Of(path, headers, warnings);
        var table = new PixelTable(columns, missionSky);
        try
        {
            table.Read(reader, headers, warnings);
            FitsInput.Verify(reader, path, warnings);
            var aperture = ApertureImage.ReadRest(reader, path, headers, columns.Shape, warnings);
            return Interpret(path, headers, columns, table, aperture, facts, warnings);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    });

    private static PixelFile Interpret(
        string path, ProductHeaders headers, PixelColumns columns, PixelTable table, ApertureImage aperture, SuppliedFacts facts, List<string> warnings)
    {
        var product = ProductOf(headers);
        var identity = headers.Identity;
        var wcs = WcsKeywords.OfImage(aperture.Header) ?? WcsKeywords.OfColumn(headers.Extension, columns.Flux.Number);
        var placement = TargetPlacement.Find(path, columns.Shape, product, identity.Position, wcs, facts.Target, warnings);
        var origin = OriginOf(headers.Extension, aperture.Header, columns.Flux.Number, placement.Target, warnings);
        var output = origin is { } corner
            ? Math.Clamp((int)Math.Floor((corner.Column + placement.Target.X - 44.5) / 512), 0, 3)
            : aperture.OutputAt(PixelAt(columns.Shape, placement.Target));
        var exposure = Exposure.Of(path, headers, table.Time, output, facts, warnings);
        CheckTimeScale(table.Time, warnings);
        var frame = headers.Mentions("FFI_TYPE", "TICA") ? TimeFrame.Spacecraft : product == PixelProduct.Cutout ? TimeFrame.CcdCentre : TimeFrame.Target;
        var times = FileTimes.Of(frame, table.Time, table.TimeCorrection, placement, origin, warnings);
        return new PixelFile
        {
            Path = path,
            Product = product,
            Simulated = headers.Flag("SIMDATA") == true,
            Identity = identity with
            {
                Sector = identity.Sector ?? facts.Sector,
                Detector = identity.Detector ?? facts.Detector,
                Position = placement.Position,
            },
            Time = table.Time,
            TimeFrame = times.Frame,
            TimeStar = times.Star,
            HasTimeStar = times.Star is not null,
            TimeCorrection = table.TimeCorrection,
            CadenceNumber = table.CadenceNumber,
            Quality = table.Quality,
            Cube = table.Cube,
            Noise = exposure.Noise,
            CadenceDays = exposure.CadenceDays,
            Target = placement.Target,
            Origin = origin,
            Projection = placement.Projection,
            ApertureBits = aperture.Bits,
            MissionSky = table.MissionSky,
            Warnings = warnings,
            Memory = table,
        };
    }

    private static void CheckTimeScale(ReadOnlySpan<double> time, List<string> warnings)
    {
        // The year 2151 in the mission's count, and less than any JD or MJD since its launch.
        const double LatestTime = 50_000;
        if (Robust.Median(time[..Math.Min(time.Length, 1024)]) > LatestTime)
        {
            warnings.Add("TIME is too large to be BJD - 2457000, but is kept and labelled so; --mask-transit and --windows will fall in the wrong places. Convert it in the pixel file.");
        }
    }

    private static PixelProduct ProductOf(ProductHeaders headers) =>
        headers.Mentions("CREATOR", "astrocut") || headers.Table!.Find("FFI_FILE") is not null
        || (!headers.Mentions("CREATOR", "TargetPixel") && headers.Mentions("ORIGIN", "STScI"))
            ? PixelProduct.Cutout
            : PixelProduct.Spoc;

    private static CcdPosition? OriginOf(FitsHeader table, FitsHeader image, int fluxColumn, StampPosition target, List<string> warnings)
    {
        // SPOC's first image column is its fourth, and some files describe only that one.
        var origin = WcsKeywords.OriginOfColumn(table, fluxColumn) ?? WcsKeywords.OriginOfColumn(table, 4) ?? WcsKeywords.OriginOfImage(image);

        // A stamp may hang over the edge of the 2136 x 2078 frame, but its target may not.
        if (origin?.Column + target.X is >= 0 and <= 2137 && origin?.Row + target.Y is >= 0 and <= 2079)
        {
            return origin;
        }

        warnings.Add("The stamp's place on the CCD is missing or impossible; a mission PRF is taken at the CCD's centre.");
        return null;
    }

    private static int PixelAt(StampShape shape, StampPosition place) =>
        (Math.Clamp((int)Math.Round(place.Y), 0, shape.Height - 1) * shape.Width) + Math.Clamp((int)Math.Round(place.X), 0, shape.Width - 1);
}
