using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Reads a target list that has no header: a TIC number or a position on each line, perhaps with a sector.</summary>
internal static partial class TargetLines
{
    /// <summary>A list for each line.</summary>
    /// <exception cref="InputException">A line cannot be trusted.</exception>
    public static IEnumerable<TargetList> Read(TextTable table)
    {
        var lines = new List<Line>();
        while (table.NextLine() is { } text)
        {
            lines.Add(new(table, table.Line, text));
        }

        // Lines above the first one that starts like a number are a title, or a header that was not understood.
        var above = lines.TakeWhile(line => !StartsLikeTarget().IsMatch(line.Whole)).ToList();
        if (above.FindIndex(line => TargetRows.HeadsNames(line.Text)) is >= 0 and var heading)
        {
            return lines.Skip(heading + 1).Select(line => StarNumbers.IsName(line.Text) ? new() { Names = [new(line.Text, null)] } : Star(line, null));
        }

        if (above.Find(line => NamesOtherStar().IsMatch(line.Whole) || SpoiledNumber().IsMatch(line.Whole)) is { } stray)
        {
            throw stray.Fault($"{Excerpt.Of(stray.Whole)} is not a TIC number or the heading of a list of them", $"{TargetList.Forms} Start a title with #.");
        }

        // "130 8" is a star and a sector among TIC numbers, and a position among positions.
        var rows = lines[above.Count..];
        if (!rows.Exists(line => !MayBeStar().IsMatch(line.Text) && PositionLine.Parse(line.Text) is not null))
        {
            return rows.Select(line => Star(line, above.LastOrDefault()));
        }

        return above.Find(line => HoldsPosition().IsMatch(line.Whole) || HeadsOtherCoordinates().IsMatch(line.Text)) is { } doubtful
            ? throw doubtful.Fault($"{Excerpt.Of(doubtful.Whole)} is not a position, or a header of RA and Dec in that order", $"{TargetList.Forms} Start a title with #.")
            : rows.Select(line => Position(line, above.LastOrDefault()));
    }

    private static TargetList Position(Line line, Line? heading)
    {
        if (PositionLine.Parse(line.Text) is not { } position)
        {
            return StarNumbers.Tic(TicThenRest().Match(line.Text).Groups["tic"].ValueSpan) is { Value: > 360 } ? Star(line, heading) : throw line.Fault(
                $"{Excerpt.Of(line.Text)} is not an RA and a Dec, alone or with one sector",
                "Write 130.0558,-52.9219 in degrees or 08:40:13.4,-52:55:19. For more columns, add a header that has RA and Dec.");
        }

        return heading is not null && (Cells(heading) is [_, _, ..] || position.Sector is not null) && !IsUnderstood(heading, position)
            ? throw heading.Fault($"the header {Excerpt.Of(heading.Whole)} does not say which columns are RA, Dec and sector", $"{TargetList.Forms} Start a title with #.")
            : new() { Positions = [position] };
    }

    // Under "x,y" two numbers are no position, and under "RA Dec mag" the third is no sector. A title of plain words says nothing.
    private static bool IsUnderstood(Line heading, ListedPosition position) => RaThenDec().Match(heading.Text) is { Success: true } match
        ? position.Sector is null || match.Groups["rest"].Value.Contains("sec", StringComparison.OrdinalIgnoreCase)
        : Cells(heading).Length != (position.Sector is null ? 2 : 3);

    private static TargetList Star(Line line, Line? heading)
    {
        var text = line.Text;
        var parts = TicThenRest().Match(text).Groups;
        var tic = StarNumbers.Tic(parts["tic"].ValueSpan);
        var sector = StarNumbers.Sector(parts["rest"].ValueSpan);
        if (tic is null || (parts["rest"].Length > 0 && sector is null))
        {
            throw line.Fault(
                $"{Excerpt.Of(text)} {StarNumbers.WhyNot(tic is null ? "TIC number" : "TIC number alone or with one sector", text)}",
                $"{TargetList.Forms} Write numbers in full, with no separators.");
        }

        if (Thousands().IsMatch(text))
        {
            throw line.Fault($"{Excerpt.Of(text)} may be one number with a thousands separator, or a star and a sector", "Remove the separator, or add the header tic,sector.");
        }

        // Under "star,mag" the second number is no sector.
        return sector is not null && heading is not null && Cells(heading) is [_, var second] && !second.Contains("sec", StringComparison.OrdinalIgnoreCase)
            ? throw heading.Fault($"the header {Excerpt.Of(heading.Whole)} has no column called TIC", TargetList.Forms)
            : new() { Stars = [new(tic.Value, sector)] };
    }

    private static string[] Cells(Line heading) => heading.Whole.Split([',', ';', '\t'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    // Whole numbers, as pandas writes them too, or with a thousands separator.
    [GeneratedRegex(@"^([0-9]+(\.0)?|[0-9]{1,3}\.[0-9]{3})([,;|\s]+(s|sector\s*)?[0-9]+(\.0)?)+$", RegexOptions.IgnoreCase)]
    private static partial Regex MayBeStar();

    // A first row that has a name before its position, or has lost its RA, would otherwise pass for a title and be lost.
    [GeneratedRegex(@"[0-9][.:,][0-9]|([0-9]+\s+){2}")]
    private static partial Regex HoldsPosition();

    [GeneratedRegex(@"(?<![a-z])(h|hrs?|hours?|rad|radians?|glon|galactic|ecliptic|elon|B1950|FK4)(?![a-z:])|^\W*([lx]\W+[by]\b|de(c|cl|clination)?\b.*\bra\b)", RegexOptions.IgnoreCase)]
    private static partial Regex HeadsOtherCoordinates();

    [GeneratedRegex(@"^\W*(ra|right).*?\bde(?<rest>.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex RaThenDec();

    [GeneratedRegex(@"^[\s""'=]*(TIC[-_:\s]*)?[-+]?[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex StartsLikeTarget();

    // Another catalogue's heading, or one of its stars, which would otherwise pass for a title and be lost.
    [GeneratedRegex(@"^[\s""]*(KIC|EPIC|TOI|HD|HIP|TYC|GJ|WASP|Gaia([-_ ]?E?DR[0-9])?|source)([-_ ]?id)?[-_ ]*[-0-9.]*[\s"",;0-9]*$|^\W*sectors?\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesOtherStar();

    // Nor may a first target that a spreadsheet or a slip has spoiled pass for a title.
    [GeneratedRegex(@"\d{6}|^[\s""]*(#|(nan|inf|n/?a|null|none)\s*($|["",;\t])|[,;]\W*[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex SpoiledNumber();

    [GeneratedRegex(@"^(?<tic>(TIC[-_:\s]*)?[^,;|\s]*)[,;|\s]*(?<rest>.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex TicThenRest();

    [GeneratedRegex(@"^(TIC[-_:\s]*)?[0-9]{1,3}[,\s][0-9]{3}$", RegexOptions.IgnoreCase)]
    private static partial Regex Thousands();

    /// <summary>A line that is neither blank nor a comment.</summary>
    private sealed record Line(TextTable Table, int Number, string Whole)
    {
        /// <summary>Less its comment, its quotes and any empty cells at its end.</summary>
        public string Text { get; } = Whole.Split('#')[0].Replace('"', ' ').Trim().TrimEnd(',', ';', '\t', ' ');

        public InputException Fault(string cause, string remedy) => Table.FaultAt(Number, cause, remedy);
    }
}
