using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Reads SPOC and TESS-SPOC target pixel files and cutouts, plain, gzipped or in a zip archive, verifying them as it goes.</summary>
internal static class PixelFileReader
{
    /// <summary>Reads a file. Dispose the result when its cubes are done with, and the next file will reuse their memory.</summary>
    /// <param name="path">The file.</param>
    /// <param name="facts">What the user supplied for headers that lack it.</param>
    /// <param name="missionSky">Whether to keep FLUX_BKG too.</param>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static PixelFile Read(string path, SuppliedFacts facts, bool missionSky = false)
    {
        var (file, skySubtracted) = Read(path, facts, missionSky, null);
        if (skySubtracted is not { } subtracted)
        {
            return file;
        }

        // The sky is added as the rows are decoded, so the rare file with a wrong BACKAPP is read twice.
        file.Dispose();
        file = Read(path, facts, missionSky, subtracted).File;
        return file with { Warnings = [SkyCheck.Warning(subtracted), .. file.Warnings] };
    }

    private static Interpretation Read(string path, SuppliedFacts facts, bool missionSky, bool? skySubtracted) => FitsOpener.Read(path, reader =>
    {
        var warnings = new List<string>();
        FitsOpener.Verify(reader, path, warnings);
        var headers = ProductHeaders.Read(reader);
        var columns = PixelColumns.Of(path, headers, warnings);
        var table = new PixelTable(columns, missionSky);
        try
        {
            table.Read(reader, skySubtracted ?? headers.Flag("BACKAPP"), warnings);
            FitsOpener.Verify(reader, path, warnings);
            var aperture = ApertureImage.ReadRest(reader, path, headers, columns.Shape, warnings);
            return new PixelFileInterpreter(path, headers, columns, table, facts, warnings).Interpret(aperture);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    });
}
