using Photometry.Core.Simulation;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Studies.SampleFiles;

/// <summary>A pixel file made by the simulator, with what went into it.</summary>
/// <param name="Scene">What was simulated.</param>
/// <param name="File">The pixels, as the stages take them.</param>
/// <param name="Truth">One entry for each row of the file.</param>
/// <param name="Catalog">The target and then its neighbours, placed by the file's WCS and so sharing its error.</param>
internal sealed record SimulatedPixels(StampScene Scene, PixelFile File, IReadOnlyList<FrameTruth> Truth, IReadOnlyList<CatalogStar> Catalog)
{
    public const int FirstSector = 13;

    /// <summary>The time of the first sector's first cadence, BJD − 2457000.</summary>
    public const double StartTime = 1654;

    /// <summary>Above every number in the TESS Input Catalog, so that a simulated star is never taken for a real one.</summary>
    public static readonly TicId Tic = new(99_000_000_001);

    /// <summary>TESS's pixel size. North is up and east to the left.</summary>
    public const double DegreesPerPixel = 21.0 / 3600;

    private const int FirstCadenceNumber = 300_000;
    private const double SmallestApertureShare = 0.01;

    /// <summary>Simulates a scene. The file's WCS puts every star the given number of pixels from where it truly is.</summary>
    public static SimulatedPixels Of(StampScene scene, double wcsErrorX = 0, double wcsErrorY = 0, int sector = FirstSector)
    {
        var (cube, truth) = StampSimulator.Run(scene);
        var target = scene.PositionOf(scene.Target).Offset(wcsErrorX, wcsErrorY);
        var projection = new TangentProjection(new(290, -62), target, new(-DegreesPerPixel, 0, 0, DegreesPerPixel));
        CatalogStar[] catalog =
        [
            .. scene.Neighbours.Prepend(scene.Target).Select((star, i) => new CatalogStar(
                $"TIC {new TicId(Tic.Value + i)}",
                new(Tic.Value + i),
                projection.ToSky(scene.PositionOf(star).Offset(wcsErrorX, wcsErrorY)),
                star.Rate > 0 ? TessMagnitude.FromRate(star.Rate) : null)),
        ];
        var firstCadence = FirstCadenceNumber + (int)Math.Round(scene.StartDays / scene.CadenceDays);
        var file = new PixelFile
        {
            Path = "simulated_tp.fits",
            Product = PixelProduct.Spoc,
            Identity = new(Tic, new(sector), new(2, 1), projection.Reference, catalog[0].TessMagnitude),
            Time = truth.Select(frame => StartTime + scene.StartDays + frame.Days).ToArray(),
            CadenceNumber = truth.Select(frame => firstCadence + frame.Cadence).ToArray(),
            Quality = new int[truth.Length],
            Cube = cube,
            Noise = scene.Noise,
            CadenceDays = scene.CadenceDays,
            Target = target,
            Origin = new(1200, 800),
            Projection = projection,
            ApertureBits = Aperture(scene),
        };
        return new(scene, file, truth, catalog);
    }

    private static int[] Aperture(StampScene scene)
    {
        var shares = new double[scene.Shape.PixelCount];
        scene.Prf.Render(scene.Shape, scene.PositionOf(scene.Target), shares);
        return [.. shares.Select(share => share >= SmallestApertureShare ? ApertureBit.Collected | ApertureBit.Star : ApertureBit.Collected)];
    }
}
