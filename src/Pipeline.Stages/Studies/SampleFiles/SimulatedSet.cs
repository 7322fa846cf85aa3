using Photometry.Core.Simulation;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Studies.SampleFiles;

/// <summary>A folder that <c>jointphot run</c> can work on: a pixel file, its reference curve, its PRF templates and the truth.</summary>
/// <param name="Folder">Several sectors may share it.</param>
/// <param name="Sector">The files of sectors after the first have its number in their names.</param>
internal sealed record SimulatedSet(string Folder, int Sector = SimulatedPixels.FirstSector)
{
    /// <summary>Whether it is a field, which can share a folder with a set that is not.</summary>
    public bool IsField { get; init; }

    /// <summary>A field's does not end in .fits, so that a run on the whole folder passes over it.</summary>
    public string PixelFile => Path.Combine(Folder, IsField ? $"{Stem}.tpf" : $"{Stem}_tp.fits");

    public string Reference => Path.Combine(Folder, $"{Stem}_lc.fits");

    public string PrfFolder => Path.Combine(Folder, "prf");

    /// <summary>What went into each frame.</summary>
    public string Truth => Path.Combine(Folder, $"{Stem}_truth.csv");

    /// <summary>The stars, as a catalogue that <c>--catalog</c> reads.</summary>
    public string Stars => Path.Combine(Folder, $"{Stem}_stars.csv");

    private string Stem => $"simulated{(IsField ? "_field" : "")}{(Sector == SimulatedPixels.FirstSector ? "" : $"_s{Sector:D4}")}";

    /// <summary>Simulates the scene with the written templates as its true PRF, in place of its own, and writes the files.</summary>
    /// <exception cref="InputException">A FITS file that the simulator did not make would be replaced.</exception>
    public SimulatedPixels Write(StampScene scene, double wcsErrorX = 0, double wcsErrorY = 0)
    {
        var place = FieldPlace.Of(SimulatedPixels.Of(scene with { Cadences = 1 }, wcsErrorX, wcsErrorY, Sector).File);
        var templates = TemplateLibrary.Needed(place).ToDictionary(name => Path.Combine(PrfFolder, name.RelativePath));
        RefuseToMixWithRealFiles();
        foreach (var (path, name) in templates)
        {
            AtomicFile.Write(path, stream => SimulatedProducts.WriteTemplate(stream, name));
        }

        var simulated = SimulatedPixels.Of(scene with { Prf = new TemplateLibrary(PrfFolder).Interpolate(place).Prf }, wcsErrorX, wcsErrorY, Sector);
        AtomicFile.Write(PixelFile, stream => SimulatedProducts.WritePixelFile(stream, simulated));
        AtomicFile.Write(Stars, stream => WriteStars(stream, simulated));
        if (!IsField)
        {
            AtomicFile.Write(Reference, stream => SimulatedProducts.WriteReference(stream, simulated));
            AtomicFile.Write(Truth, stream => WriteTruth(stream, simulated));
        }

        return simulated;
    }

    // The templates bear the mission's names. Among real ones they would replace some, or later be used on real stars.
    private void RefuseToMixWithRealFiles()
    {
        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 };
        var present = Directory.Exists(PrfFolder) ? Directory.EnumerateFiles(PrfFolder, "tess*-prf-*", search) : [];
        foreach (var path in present.Append(PixelFile).Append(Reference).Where(File.Exists))
        {
            if (FitsOpener.Read(path, reader => reader.Header.GetString("ORIGIN")) != SimulatedHeaders.Origin)
            {
                throw new InputException(
                    ProblemKind.WrongProduct, path, "the simulator did not make this file, and will not replace it or write beside it",
                    "Choose another folder for --out.");
            }
        }
    }

    private static void WriteTruth(Stream stream, SimulatedPixels simulated)
    {
        using var csv = new CsvWriter(stream, ["time", "cadenceno", "flux", "bkg", "shift_x", "shift_y", "defocus", "cosmic_rays"]);
        foreach (var (row, frame) in simulated.Truth.Index())
        {
            csv.WriteRow(
                simulated.File.Time.Span[row],
                simulated.File.CadenceNumber.Span[row],
                (float)frame.Flux,
                (float)frame.Sky,
                (float)frame.ShiftX,
                (float)frame.ShiftY,
                (float)frame.Defocus,
                frame.CosmicRays);
        }
    }

    private static void WriteStars(Stream stream, SimulatedPixels simulated)
    {
        using var csv = new CsvWriter(stream, ["ID", "ra", "dec", "Tmag", "x", "y", "flux"]);
        var scene = simulated.Scene;
        foreach (var (entry, star) in simulated.Catalog.Zip(scene.Neighbours.Prepend(scene.Target)))
        {
            var at = scene.PositionOf(star);
            csv.WriteRow(entry.Tic?.Value, entry.Position.RaDegrees, entry.Position.DecDegrees, (float?)entry.TessMagnitude, (float)at.X, (float)at.Y,
                (float)star.Rate);
        }
    }
}
