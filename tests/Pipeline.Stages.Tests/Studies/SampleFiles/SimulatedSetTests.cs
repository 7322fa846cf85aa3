using System.Globalization;
using Photometry.Core.Simulation;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Studies.SampleFiles;

public sealed class SimulatedSetTests : IDisposable
{
    private static readonly StampScene Scene = new()
    {
        Shape = new(12, 9),
        Cadences = 20,
        Target = new(5000, 0.3, -0.2, new Flare(0.01, 0.5)),
        Neighbours = [new(2000, -3, 2)],
        Sky = new(80, SlopeX: 0.01),
        Gap = new(0.02, 1),
    };

    private readonly ScratchFolder folder = new();

    private SimulatedSet Set => new(folder.Root);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Write_PixelFile_ReadsBackAsSimulatedWithNoWarning()
    {
        var simulated = Set.Write(Scene, wcsErrorX: 0.15).File;

        using var file = PixelFileReader.Read(Set.PixelFile, new());

        Assert.Empty(file.Warnings);
        Assert.Equal((PixelProduct.Spoc, simulated.Identity, simulated.Origin, simulated.Noise), (file.Product, file.Identity, file.Origin, file.Noise));
        Assert.Equal(0, file.Target.DistanceTo(new(5.5 + 0.3 + 0.15, 4 - 0.2)), 1e-8);
        Assert.Equal(simulated.Time.ToArray(), file.Time.ToArray());
        Assert.Equal(simulated.ApertureBits.ToArray(), file.ApertureBits.ToArray());
        Assert.Equal(simulated.Cube.Rates.ToArray(), file.Cube.Rates.ToArray(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void Write_LoneStarWithoutNoise_TemplatesAndReferenceAgreeWithThePixels()
    {
        Set.Write(Scene with { Neighbours = [], Sky = new(80), Noiseless = true });
        using var file = PixelFileReader.Read(Set.PixelFile, new());
        var shares = new double[108];

        new TemplateLibrary(Set.PrfFolder).Interpolate(FieldPlace.Of(file)).Prf.Render(Scene.Shape, file.Target, shares);
        var reference = ReferenceReader.Read(Set.Reference);

        Assert.All(shares, (share, pixel) => Assert.Equal(80 + (5000 * share), file.Cube.Frame(0)[pixel], 1e-3));
        Assert.Equal(("simulated", "sap"), (reference.Author, reference.Series.Single().Name));
        Assert.Equal(7500 * shares.Where((_, pixel) => (file.ApertureBits.Span[pixel] & 2) != 0).Sum(), reference.Series[0].Flux.Span[7], 0.01);
    }

    [Fact]
    public void Write_TruthAndStars_DescribeTheScene()
    {
        Set.Write(Scene);
        using var file = PixelFileReader.Read(Set.PixelFile, new());

        var stars = Catalog.Read(Set.Stars).Near(file);
        var flux = File.ReadLines(Set.Truth).Skip(1).Select(line => double.Parse(line.Split(',')[2], CultureInfo.InvariantCulture));

        Assert.Equal(0, file.Projection!.ToStamp(stars[1].Position).DistanceTo(new(2.5, 6)), 1e-6);
        Assert.Equal(Enumerable.Range(0, 20).Select(row => row == 7 ? 7500.0 : 5000), flux);
    }

    [Fact]
    public void Write_AmongRealTemplates_IsRefusedAndWritesNothing()
    {
        var real = Path.Combine(Directory.CreateDirectory(Set.PrfFolder).FullName, "tess2018243163601-prf-4-1-row0001-col0045.fits");
        using (var stream = File.Create(real))
        {
            new FitsWriter(stream).WriteHeader(new FitsHeader().Add("ORIGIN", "MIT"));
        }

        Assert.Contains(real, Assert.Throws<InputException>(() => Set.Write(Scene)).Message, StringComparison.Ordinal);
        Assert.Equal([real], Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories));
    }

    // Not byte for byte: a system's exp and log may differ in the last place, and that can turn one random draw.
    [Fact]
    public void DataSamples_InTheRepository_AreWhatTheDefaultRecipeMakes()
    {
        var made = Set.Write(new SampleRecipe().ToScene()).File;

        using var kept = PixelFileReader.Read(Repository.PathOf("data-samples/simulated_tp.fits"), new());

        Assert.Equal(made.Time.ToArray(), kept.Time.ToArray());
        Assert.InRange(made.Cube.Rates.ToArray().Zip(kept.Cube.Rates.ToArray()).Count(pair => Math.Abs(pair.First - pair.Second) > 0.01), 0, 500);
    }
}
