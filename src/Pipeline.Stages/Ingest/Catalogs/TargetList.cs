using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A star that a user asks for, in one sector or (null) in whichever apply.</summary>
internal readonly record struct ListedTarget(TicId Tic, Sector? Sector);

/// <summary>Reads a list of targets: a table with a TIC column and perhaps a sector column, or bare lines of the same.</summary>
internal static partial class TargetList
{
    private const string Layout = "Give one TIC number a line, with a sector after it if you wish, or a table whose header has a column called TIC.";

    private static readonly string[] TicKeys = ["ticid", "tic", "ticnumber", "tid", "targetid", "targetname", "target", "id"];
    private static readonly string[] SectorKeys = ["sector", "sectors", "sequencenumber"];

    /// <summary>The targets in the file's order, each once.</summary>
    /// <exception cref="InputException">The file cannot be read, is ambiguous, or names no target.</exception>
    public static IReadOnlyList<ListedTarget> Read(string path)
    {
        using var file = TextFile.Open(path);
        var table = new TextTable(file, TicKeys);
        var targets = (table.Header is null ? BareLines(table, file) : Rows(table)).Distinct().ToList();
        return targets.Count > 0 ? targets : throw new InputException(ProblemKind.Malformed, path, "it names no target", Layout);
    }

    private static IEnumerable<ListedTarget> Rows(TextTable table)
    {
        var ticColumn = table.Column(TicKeys)!.Value;
        var sectorColumn = table.Column(SectorKeys);
        while (table.NextRow())
        {
            var tic = StarNumbers.Tic(table.Text(ticColumn))
                ?? throw table.Fault(ticColumn, StarNumbers.WhyNot("TIC number", table.Text(ticColumn)), StarNumbers.TicRemedy);
            var cell = TableNumbers.IsMissing(table.Text(sectorColumn)) ? "" : table.Text(sectorColumn).ToString();
            var sectors = Sectors(cell) ?? throw table.Fault(sectorColumn!.Value, "is not a sector", "Give a number such as 8, several such as \"8,9\", or nothing.");
            foreach (var sector in sectors)
            {
                yield return new(tic, sector);
            }
        }
    }

    /// <summary>One null for an empty cell; null if the cell is not sectors. The TOI table lists several in a cell.</summary>
    private static Sector?[]? Sectors(string cell)
    {
        if (cell.Length == 0 || StarNumbers.Sector(cell) is not null)
        {
            return [StarNumbers.Sector(cell)];
        }

        var sectors = cell.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries).Select(part => StarNumbers.Sector(part)).ToArray();
        return sectors.Length == 0 || sectors.Contains(null) ? null : sectors;
    }

    private static IEnumerable<ListedTarget> BareLines(TextTable table, TextFile file)
    {
        // Lines above the first one that starts like a number are a title, or a header that was not understood.
        (int Line, string Text) above = (0, "");
        var line = table.NextLine();
        for (; line is not null && !StartsLikeTarget().IsMatch(line); line = table.NextLine())
        {
            above = (table.Line, line);
            if (NamesOtherStar().IsMatch(line) || SpoiledNumber().IsMatch(line))
            {
                throw table.Fault($"{Excerpt.Of(line)} is not a TIC number or the heading of a list of them", $"{Layout} Start a title with #.");
            }
        }

        for (; line is not null; line = table.NextLine())
        {
            var target = BareLine(table, line);
            if (target.Sector is not null && above.Line > 0 && HeadsOtherColumn(above.Text))
            {
                throw file.Fault(above.Line, $"the header {Excerpt.Of(above.Text)} has no column called TIC", Layout);
            }

            yield return target;
        }
    }

    private static ListedTarget BareLine(TextTable table, string line)
    {
        var text = line.Split('#')[0].Replace('"', ' ').Trim().TrimEnd(',', ';', '\t', ' ');
        var parts = TicThenRest().Match(text).Groups;
        var (tic, rest) = (StarNumbers.Tic(parts["tic"].ValueSpan), parts["rest"].Value);
        if (tic is null || (rest.Length > 0 && StarNumbers.Sector(rest) is null))
        {
            throw table.Fault(
                $"{Excerpt.Of(text)} {StarNumbers.WhyNot(tic is null ? "TIC number" : "TIC number alone or with one sector", text)}",
                $"{Layout} Write numbers in full, with no separators.");
        }

        return Thousands().IsMatch(text)
            ? throw table.Fault($"{Excerpt.Of(text)} may be one number with a thousands separator, or a star and a sector", "Remove the separator, or add the header tic,sector.")
            : new(tic.Value, StarNumbers.Sector(rest));
    }

    /// <summary>Under "star,mag" the second number is no sector.</summary>
    private static bool HeadsOtherColumn(string line) =>
        line.Split([',', ';', '\t'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, var second]
        && !second.Contains("sec", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^[\s""'=]*(TIC[-_:\s]*)?[-+]?[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex StartsLikeTarget();

    // Another catalogue's heading, or one of its stars, which would otherwise pass for a title and be lost.
    [GeneratedRegex(@"^[\s""]*(KIC|EPIC|TOI|HD|HIP|TYC|GJ|WASP|Gaia([-_ ]?E?DR[0-9])?|source)([-_ ]?id)?[-_ ]*[-0-9.]*[\s"",;0-9]*$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesOtherStar();

    // Nor may a first target that a spreadsheet or a slip has spoiled pass for a title.
    [GeneratedRegex(@"\d{6}|^[\s""]*(#|(nan|inf|n/?a|null|none)\s*($|["",;\t]))", RegexOptions.IgnoreCase)]
    private static partial Regex SpoiledNumber();

    [GeneratedRegex(@"^(?<tic>(TIC[-_:\s]*)?[^,;|\s]*)[,;|\s]*(?<rest>.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex TicThenRest();

    [GeneratedRegex(@"^(TIC[-_:\s]*)?[0-9]{1,3}[,\s][0-9]{3}$", RegexOptions.IgnoreCase)]
    private static partial Regex Thousands();
}
