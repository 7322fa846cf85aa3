using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Reads a target list that has a header. A row is taken by its TIC number if it has one, else by its position, else by its name.</summary>
internal sealed class TargetRows
{
    private static readonly string[] TicKeys = ["ticid", "tic", "ticnumber", "tid"];

    // The mission's tables keep TIC numbers under these, and other tables anything else.
    private static readonly string[] IdKeys = ["targetid", "targetname", "target", "id"];
    private static readonly string[] NameKeys = ["name", "starname", "hostname", "objectname", "object", "mainid"];
    private static readonly string[] SectorKeys = ["sector", "sectors", "sequencenumber"];

    private readonly Table table;
    private readonly int? ticColumn, labelColumn, sectorColumn;
    private readonly bool hasPositions;
    private PositionColumns? positions;
    private bool? labelsAreTics;
    private string? doubt;

    private TargetRows(Table table)
    {
        this.table = table;
        hasPositions = table.Columns.Find(PositionColumns.Layout) is not null;
        ticColumn = table.Column(TicKeys);
        labelColumn = ticColumn is null ? table.Column(IdKeys) ?? (hasPositions ? null : table.Column(NameKeys)) : null;

        // As under a heading above bare lines, any word for a sector will do in the second of two columns.
        var secondIsSector = table.Columns.Keys is [var first, var second] && NameKeys.Contains(first) && second.Contains("sec", StringComparison.Ordinal);
        sectorColumn = secondIsSector ? 1 : table.Column(SectorKeys);
    }

    public static TableLayout[] Layouts { get; } = [new([.. TicKeys, .. IdKeys, .. NameKeys]), PositionColumns.Layout];

    /// <summary>Whether a line that stands alone above a list says that the list is of names.</summary>
    public static bool HeadsNames(string line) => NameKeys.Contains(new ColumnNames([line]).Keys[0]);

    /// <summary>A list for each row.</summary>
    /// <exception cref="InputException">A row cannot be trusted.</exception>
    public static IEnumerable<TargetList> Read(Table table)
    {
        var rows = new TargetRows(table);
        while (table.NextRow())
        {
            yield return rows.Row();
        }
    }

    private TargetList Row()
    {
        var cell = TableNumbers.IsMissing(table.Text(sectorColumn)) ? "" : table.Text(sectorColumn).ToString();
        var sectors = Sectors(cell) ?? throw table.Fault(sectorColumn!.Value, "is not a sector", "Give a number such as 8, several such as \"8,9\", or nothing.");
        if (ticColumn is { } column)
        {
            return hasPositions && TableNumbers.IsMissing(table.Text(column)) ? ByPosition(sectors) : ByTic(column, sectors);
        }

        if (labelColumn is not { } label)
        {
            return ByPosition(sectors);
        }

        if (hasPositions)
        {
            // The first row decides, so that a list is not read partly one way and partly the other.
            doubt = labelsAreTics is null ? Doubt(label) : doubt;
            labelsAreTics ??= IsMeantAsTic(table.Text(label));
            return labelsAreTics.Value ? ByTic(label, sectors) with { Warning = doubt } : ByPosition(sectors);
        }

        // An ID of "A" or "star 1" is the user's own, and the resolver might know some other object by it.
        var name = table.Text(label).ToString();
        var key = table.Columns.Keys[label];
        return StarNumbers.IsName(name) && key != "id" ? new() { Names = [.. sectors.Select(sector => new ListedName(name, sector))] }
            : ByTic(label, sectors, NameKeys.Contains(key) ? "name or a TIC number" : "TIC number");
    }

    // A column that starts from 0 or 1 numbers the rows.
    private static bool IsMeantAsTic(ReadOnlySpan<char> label) =>
        StarNumbers.Whole(label) is { } number ? number > 1 && StarNumbers.Tic(label) is not null : !StarNumbers.IsName(label) && !TableNumbers.IsMissing(label);

    private string? Doubt(int label) => !table.Columns.Keys.Any(key => key is "tmag" or "tessmag" or "obscollection") && StarNumbers.Whole(table.Text(label)) is not null
        ? table.HeaderFault($"column {Excerpt.Of(table.Columns.Titles[label])} is taken to hold TIC numbers, and RA and Dec are not used", "Call it TIC if so, or name if not.").Message
        : null;

    private TargetList ByTic(int column, Sector?[] sectors, string wanted = "TIC number")
    {
        var tic = StarNumbers.Tic(table.Text(column)) ?? throw table.Fault(column, StarNumbers.WhyNot(wanted, table.Text(column)), StarNumbers.TicRemedy);
        return new() { Stars = [.. sectors.Select(sector => new ListedTarget(tic, sector))] };
    }

    private TargetList ByPosition(Sector?[] sectors)
    {
        positions ??= new(table);
        var position = positions.Read();
        return new() { Positions = [.. sectors.Select(sector => new ListedPosition(position, sector))] };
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
}
