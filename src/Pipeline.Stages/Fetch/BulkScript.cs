using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>
/// The products that one of MAST's download scripts names. The script is never run, and its addresses are never used:
/// only the file names are taken from it.
/// </summary>
/// <param name="Products">In the script's order, each once. A light curve's line stands for its pixel file too.</param>
/// <param name="OtherDownloads">How many of its downloads are of something else, such as validation reports.</param>
internal sealed record BulkScript(IReadOnlyList<ProductName> Products, int OtherDownloads)
{
    private static readonly string[] Separators = [" ", "\t", "\"", "'", "/", "=", "%2F", "%2f"];

    /// <exception cref="InputException">The file cannot be read, or names no product.</exception>
    public static BulkScript Read(string path)
    {
        using var file = TextFile.Open(path);
        var products = new List<ProductName>();
        var others = 0;
        while (file.ReadLine()?.Trim() is { } line)
        {
            if (line.StartsWith('#'))
            {
                continue;
            }

            var words = line.Split(Separators, StringSplitOptions.RemoveEmptyEntries);
            var named = words.Select(ProductName.Parse).OfType<ProductName>().ToList();
            products.AddRange(named);
            others += named.Count == 0 && words is ["curl" or "wget", ..] ? 1 : 0;
        }

        return products.Count > 0 ? new([.. products.Distinct()], others) : throw new InputException(
            ProblemKind.Malformed, path, "it names no SPOC or TESS-SPOC pixel file or light curve", "Use a script such as MAST's tesscurl_sector_1_tp.sh.");
    }
}
