using System.Collections.Concurrent;
using Photometry.Core.Simulation;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fetch.Mock;

/// <summary>What the mock archive serves: small simulated products of a 9 × 7 stamp at RA 290, Dec −62, on camera 2, CCD 1.</summary>
internal static class MockFiles
{
    private static readonly ConcurrentDictionary<object, byte[]> Made = new();

    /// <summary>The target, a neighbour just off the stamp, an artefact, and a star too far away to matter.</summary>
    public static object[] TicRows { get; } =
    [
        new { ID = 25155310, ra = 290.0, dec = -62.0, pmRA = 1.5, pmDEC = -2.5, Tmag = 10.0, disposition = (string?)null },
        new { ID = "10000000002", ra = 290.0, dec = -62.04, pmRA = (double?)null, Tmag = 16.0 },
        new { ID = 3, ra = 290.01, dec = -62.0, Tmag = 12.0, disposition = "ARTIFACT" },
        new { ID = 4, ra = 290.0, dec = -61.91, Tmag = 9.0 },
    ];

    public static byte[] Pixels(MockStar star) => Bytes((star, "pixels"), stream => SimulatedProducts.WritePixelFile(stream, Simulate(star)));

    public static byte[] Curve(MockStar star) => Bytes((star, "curve"), stream => SimulatedProducts.WriteReference(stream, Simulate(star)));

    public static byte[] Template(TemplateName name) => Bytes(name, stream => SimulatedProducts.WriteTemplate(stream, name));

    private static SimulatedPixels Simulate(MockStar star)
    {
        var scene = new StampScene { Shape = new(9, 7), Cadences = 60, CadenceSeconds = star.Seconds, Prf = SimulatedOptics.Prf() };
        var simulated = SimulatedPixels.Of(scene with { StartDays = 27 * (star.Sector - SimulatedPixels.FirstSector) });
        return simulated with { File = simulated.File with { Identity = simulated.File.Identity with { Tic = new(star.Tic), Sector = new(star.Sector) } } };
    }

    private static byte[] Bytes(object key, Action<Stream> write) => Made.GetOrAdd(key, _ =>
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    });
}
