using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Reads SPOC and TESS-SPOC target pixel files and cutouts, plain, gzipped or in a zip archive, verifying them as it goes.</summary>
internal static class PixelFileReader
{
    /// <summary>Reads a file. Dispose the result when its cubes are done with, and the next file will reuse their memory.</summary>
    /// <param name="path">The file.</param>
    /// <param name="facts">What the user supplied for headers that lack it.</param>
    /// <param name="missionSky">Whether to keep FLUX_BKG too.</param>
    /// <param name="locator">Is asked only if nothing else gives the stamp's place on the CCD.</param>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static PixelFile Read(string path, SuppliedFacts facts, bool missionSky = false, CcdLocator? locator = null)
    {
        var (file, skySubtracted) = Read(path, facts, missionSky, locator, null);
        if (skySubtracted is not { } subtracted)
        {
            return file;
        }

        // The sky is added as the rows are decoded, so the rare file with a wrong BACKAPP is read twice.
        file.Dispose();
        file = Read(path, facts, missionSky, locator, subtracted).File;
        return file with { Warnings = [SkyCheck.Overruled(subtracted), .. file.Warnings] };
    }

    private static Interpretation Read(
        string path, SuppliedFacts facts, bool missionSky, CcdLocator? locator, bool? skySubtracted) => FitsOpener.Read(path, reader =>
    {
        var warnings = new List<Warning>();
        warnings.Collect(FitsOpener.Verify(reader, path));
        var headers = ProductHeaders.Read(reader);
        var columns = warnings.Collect(PixelColumns.Of(path, headers));
        var table = new PixelTable(columns, missionSky);
        try
        {
            warnings.Collect(table.Read(reader, skySubtracted ?? headers.Flag("BACKAPP")));
            warnings.Collect(FitsOpener.Verify(reader, path));
            var aperture = warnings.Collect(ApertureImage.ReadRest(reader, path, headers, columns.Shape));
            var (file, overruled) = new PixelFileInterpreter(path, headers, columns, table, facts).Interpret(aperture, locator);
            return new Interpretation(file with { Warnings = [.. warnings, .. file.Warnings] }, overruled);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    });
}
