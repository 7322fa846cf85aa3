using System.IO.Hashing;
using System.Text;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>Names for searches, under which one that finds nothing is listed as a failed target. Each is fit to be a file name.</summary>
internal static class SearchName
{
    public static string OfStar(ListedTarget target, Cadence cadence) => Name($"tic{target.Tic}-{cadence.Word()}", target.Sector);

    public static string OfSector(Sector sector, Cadence cadence) => Name($"all-{cadence.Word()}", sector);

    public static string OfCutout(CutoutRequest request, Sector? sector) => Name($"cutout_{request}", sector);

    /// <summary>The same whatever the case and the spacing. A hash keeps apart names that differ only in signs, as BD+20 1 and BD-20 1 do.</summary>
    public static string OfName(string star)
    {
        var folded = string.Join(' ', star.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        var readable = string.Concat(folded.Take(40).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
        return Name($"star-{readable}-{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(folded)) >> 32:x8}", null);
    }

    /// <summary>The searches that would find a file.</summary>
    public static string[] AnsweredBy(IArchiveFile file, bool wholeSector) => file switch
    {
        ProductName product =>
        [
            OfStar(new(product.Tic, product.Sector), product.Cadence),
            OfStar(new(product.Tic, null), product.Cadence),
            .. wholeSector ? [OfSector(product.Sector, product.Cadence)] : Array.Empty<string>(),
        ],
        CutoutName cutout => [OfCutout(cutout.Request, cutout.Sector), OfCutout(cutout.Request, null)],
        _ => [],
    };

    private static string Name(string what, Sector? sector) => sector is { } one ? $"{what}-s{one.Number:D4}.search" : $"{what}.search";
}
