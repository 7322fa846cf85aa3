using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>Opens a user's FITS file, which may be a <see cref="ZipMember"/>, and turns whatever is wrong with it into an <see cref="InputException"/>.</summary>
internal static class FitsOpener
{
    /// <summary>Calls <paramref name="read"/> with a reader that stands on the primary header.</summary>
    public static T Read<T>(string path, Func<FitsReader, T> read) => Guard(path, () =>
    {
        if (ZipMember.ArchiveOf(path) is { } archive)
        {
            return ZipMember.Read(archive, path, FromPrimary);
        }

        using var reader = FitsReader.Open(path);
        return FromPrimary(reader);

        T FromPrimary(FitsReader reader)
        {
            reader.MoveNext();
            return read(reader);
        }
    });

    /// <summary>Explains the faults of some work on a file.</summary>
    public static T Guard<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (FitsException error)
        {
            throw Explain(path, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error is FileNotFoundException or DirectoryNotFoundException ? "no such file"
                : Directory.Exists(path) ? "it is a folder, not a file"
                : $"cannot be read ({error.Message.TrimEnd('.')})";
            throw new InputException(ProblemKind.Unreadable, path, cause, "Check the path and its permissions.", error);
        }
    }

    /// <summary>Checks the current HDU's sums. Damage is an error; a sum that an edit left out of date is a warning.</summary>
    public static Warning? Verify(FitsReader reader, string path)
    {
        switch (reader.Verify())
        {
            case ChecksumState.HeaderChanged:
                return WarningCode.ChecksumStale.Because($"The header of HDU {reader.Index} was changed after its checksum was made; its data are intact.");
            case ChecksumState.BothChanged:
            case ChecksumState.EitherChanged when RowsWereCut(reader):
                return WarningCode.ChecksumStale.Because($"HDU {reader.Index} was rewritten after its checksum was made, so its data could not be verified.");
            case ChecksumState.DataChanged or ChecksumState.EitherChanged:
                throw new InputException(
                    ProblemKind.FailedChecksum,
                    path,
                    $"failed its checksum: the bytes of HDU {reader.Index} are not those that were written",
                    "Download it again. If you edited it yourself, save it with new checksums (in astropy, checksum=True).");
            default:
                return null;
        }
    }

    /// <summary>Checks the current HDU and all that follow it.</summary>
    public static List<Warning> VerifyRest(FitsReader reader, string path)
    {
        List<Warning> warnings = [];
        do
        {
            warnings.Collect(Verify(reader, path));
        }
        while (reader.MoveNext());
        return warnings;
    }

    /// <summary>Steps from the primary header to the first extension. False if the file has none and claims none.</summary>
    public static bool MoveToExtension(FitsReader reader)
    {
        var claimed = reader.Header.GetInteger("NEXTEND") > 0;
        return reader.MoveNext() || (claimed ? throw new FitsException(FitsFault.Truncated, "it ends after its primary header") : false);
    }

    // SPOC writes CHECKSUM without DATASUM, so damage and edits look alike, except that its tables have a row for every
    // cadence from TSTART to TSTOP. The allowance covers the barycentric correction's drift over a sector.
    private static bool RowsWereCut(FitsReader reader)
    {
        var header = reader.Header;
        var expected = (header.GetDouble("TSTOP") - header.GetDouble("TSTART")) / header.GetDouble("TIMEDEL");
        return reader.Table?.RowCount < (0.999 * expected) - 2;
    }

    private static InputException Explain(string path, FitsException error)
    {
        var (kind, what, remedy) = error.Fault switch
        {
            FitsFault.NotFits => (ProblemKind.NotFits, "not a FITS file", "Give a .fits or .fits.gz file, or a zip archive of .fits files with a name that ends in .zip."),
            FitsFault.Truncated => (ProblemKind.Truncated, "truncated", "The download or copy was probably cut short: fetch it again."),
            FitsFault.DamagedGzip => (ProblemKind.FailedChecksum, "failed its checksum", "Download it again."),
            FitsFault.TooLarge => (ProblemKind.Malformed, "over a size limit", "Check that its header is sound, or cut it into smaller files."),
            _ => (ProblemKind.Malformed, "malformed FITS", "Download it again, or check the program that wrote it."),
        };
        return new InputException(kind, path, $"{what}: {error.Message}", remedy, error);
    }
}
