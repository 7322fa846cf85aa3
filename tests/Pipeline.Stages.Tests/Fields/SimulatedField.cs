using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fields;

/// <summary>
/// A crowded field whose truth is known. Its PRF is not the one that the fit is given, its WCS is 0.14 pixels off, and its catalogue
/// ends at 15 e-/s, with magnitudes that are 0.15 too bright and scatter by 0.04.
/// </summary>
internal sealed record SimulatedField(SimulatedPixels Pixels, IReadOnlyList<SimulatedStar> Stars, PixelFile File, IReadOnlyList<CatalogStar> Catalog)
{
    public const double WcsErrorX = 0.12;
    public const double WcsErrorY = -0.07;
    public const double MagnitudeError = -0.15;

    /// <param name="side">In pixels.</param>
    /// <param name="chosen">Stars that the test needs. The crowd keeps two pixels clear of them, and they come first in the catalogue.</param>
    /// <param name="seed">Decides the crowd and the noise.</param>
    public static SimulatedField Of(int side, SimulatedStar[] chosen, int seed = 1)
    {
        var random = new Random(seed);
        var crowd = Enumerable.Range(0, (side + 8) * (side + 8) / 2)
            .Select(_ => new SimulatedStar(6 / (random.NextDouble() + 0.0003), Anywhere(), Anywhere()))
            .Where(star => chosen.All(other => double.Hypot(star.Dx - other.Dx, star.Dy - other.Dy) > 2));
        SimulatedStar[] stars = [.. chosen, .. crowd];
        var scene = new StampScene
        {
            Shape = new(side, side),
            Cadences = 300,
            CadenceSeconds = 1800,
            Prf = SimulatedOptics.Prf(0.8, 0.25),
            Target = stars[0],
            Neighbours = stars[1..],
            Sky = new(150, 2, 0.001),
            Pointing = new(0.002, 0.12, -0.08),
            FlatFieldError = 0.003,
            Seed = seed,
        };
        var pixels = SimulatedPixels.Of(scene, WcsErrorX, WcsErrorY);
        var noise = new RandomStream(seed, 1);
        var catalog = pixels.Catalog
            .Where((_, i) => stars[i].Rate > 15)
            .Select(star => star with { TessMagnitude = star.TessMagnitude + MagnitudeError + (0.04 * noise.NextNormal()) });
        return new(pixels, stars, pixels.File, [.. catalog]);

        double Anywhere() => (side + 8) * (random.NextDouble() - 0.5);
    }

    /// <summary>A true star's row, whether or not the catalogue has it.</summary>
    public CatalogStar Row(SimulatedStar star) => Catalog.First(row => row.Tic == Pixels.Catalog[Stars.ToList().IndexOf(star)].Tic);

    public SimulatedStar Truth(CatalogStar row) => Stars[(int)(row.Tic!.Value.Value - SimulatedPixels.Tic.Value)];

    /// <summary>A row for a star that is not there.</summary>
    public CatalogStar Invented(double dx, double dy, double rate) => new(
        $"Gaia {dx} {dy}", null, File.Projection!.ToSky(File.Cube.Shape.Centre.Offset(dx + WcsErrorX, dy + WcsErrorY)), TessMagnitude.FromRate(rate));

    public StarField Learn(PipelineSettings? settings = null, int threads = 1, SampledPrf? prf = null) => StarField.Learn(
        new(File.Path, File, Catalog, "simulated", settings?.Prf == PrfKind.Gaussian ? null : place => new(prf ?? PipelineRuns.Prf, $"{place.Position}")),
        settings ?? new(),
        new() { MaxDegreeOfParallelism = threads });
}

/// <summary>Measures a field's stars by their rows.</summary>
internal static class FieldRuns
{
    public static TargetResult Measure(this StarField field, CatalogStar row) => FieldMeasurement.Run(field, FieldStar.In(field.Inputs.File, [row]).Single());

    /// <summary>The share of a star's true variation that is in a curve.</summary>
    public static double ShareOf(this TargetResult result, SimulatedStar star, SimulatedField field)
    {
        var light = field.Pixels.Truth.Select(frame => star.Rate * star.Variations[0].Factor(frame.Days, field.File.CadenceDays)).ToArray();
        return MathNet.Numerics.Fit.Line(light, result.Corrected!.Flux.ToArray()).B;
    }
}
