using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.Inputs;

/// <summary>Turns zip archives into the pixel files that they hold, by their directories alone.</summary>
internal static class ZipInputs
{
    /// <summary>Whether an input is an archive: by its name, or, if the user named it and it has no FITS name, by its first bytes.</summary>
    public static bool IsArchive(FoundInput input) =>
        input.Problem is null && (FitsNames.IsZip(input.Path) || (input.Named && !FitsNames.IsCandidate(input.Path) && BeginsAsZip(input.Path)));

    /// <summary>
    /// All the FITS files of an archive that was named. One that was only come upon in a folder may be anything, so it gives only
    /// files named as pixel files are, and none that has been unpacked already.
    /// </summary>
    /// <param name="archive">The archive.</param>
    /// <param name="looseNames">The names of the inputs that are in no archive.</param>
    public static IEnumerable<FoundInput> Expand(FoundInput archive, HashSet<string> looseNames)
    {
        List<string> paths;
        try
        {
            paths = ZipMember.List(archive.Path).ConvertAll(member => member.Path).FindAll(FitsNames.IsCandidate);
        }
        catch (InputException problem)
        {
            return archive.Named || FitsNames.ClaimsCutouts(archive.Path) ? [archive with { Named = true, Problem = problem }] : [];
        }

        if (archive.Named && paths.Count == 0)
        {
            return [archive with { Problem = new(ProblemKind.NotFits, archive.Path, "it is a zip archive with no FITS file in it", "Give the zip that TESScut returns, or the pixel files themselves.") }];
        }

        return paths
            .Where(path => archive.Named || (FitsNames.ClaimsPixels(path) && !looseNames.Contains(Path.GetFileName(path))))
            .Select(path => new FoundInput(path, Named: false));
    }

    private static bool BeginsAsZip(string path)
    {
        try
        {
            // A pipe has no length, and opening it could wait for ever.
            using var file = new FileInfo(path).Length > 0 ? File.OpenRead(path) : Stream.Null;
            Span<byte> start = stackalloc byte[4];
            return start[..file.Read(start)].SequenceEqual("PK\x03\x04"u8);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
