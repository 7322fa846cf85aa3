using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A table's right ascension and declination, in degrees or sexagesimal, for catalogues and target lists alike.</summary>
internal sealed partial class PositionColumns
{
    private static readonly string[] RaKeys = ["raj2000", "ra", "raicrs", "radeg", "_raj2000", "rightascension", "rahms"];
    private static readonly string[] DecKeys = ["dej2000", "decj2000", "dec", "deicrs", "decicrs", "decdeg", "dedeg", "_dej2000", "decl", "de", "declination", "decdms", "dedms"];

    private readonly Table table;
    private readonly int decColumn;
    private readonly string? hoursUnit;

    /// <param name="table">One that has the <see cref="Layout"/>.</param>
    /// <exception cref="InputException">The columns are in another unit or frame.</exception>
    public PositionColumns(Table table)
    {
        this.table = table;
        RaColumn = table.Column(RaKeys)!.Value;
        decColumn = table.Column(DecKeys)!.Value;
        var raUnit = table.Columns.Keys[RaColumn] == "rahms" ? "h:m:s" : table.Unit(RaColumn);
        hoursUnit = Hours().IsMatch(raUnit) ? raUnit : null;
        foreach (var column in new[] { RaColumn, decColumn })
        {
            var unit = table.Unit(column);
            if (OtherAngle().IsMatch(unit) || (column == decColumn && Hours().IsMatch(unit)))
            {
                throw WrongUnit(column, unit);
            }

            var system = table.Frame(column)?.System ?? unit;
            if (OtherFrame().IsMatch(system))
            {
                throw table.HeaderFault($"column {Excerpt.Of(table.Columns.Titles[column])} is in the frame {Excerpt.Of(system)}", "Convert it to ICRS or J2000.");
            }
        }
    }

    public static TableLayout Layout { get; } = new(RaKeys, DecKeys);

    public int RaColumn { get; }

    /// <summary>The current row's position.</summary>
    /// <exception cref="InputException">It has none, or is out of range.</exception>
    public SkyPosition Read()
    {
        var ra = Sexagesimal.RightAscension(table.Text(RaColumn)) ?? Decimal(RaColumn);
        var dec = Sexagesimal.Declination(table.Text(decColumn)) ?? Decimal(decColumn);
        return new(InRange(table, RaColumn, ra, 0, 360) % 360, InRange(table, decColumn, dec, -90, 90));
    }

    /// <summary>A value of the current row, if it is within its column's limits.</summary>
    public static double InRange(Table table, int column, double value, double least, double most) => value >= least && value <= most ? value
        : throw table.Fault(column, $"is outside {least} to {most}", "Check the column's unit and decimal mark: positions are in degrees, motions in mas/yr, epochs in years.");

    private double Decimal(int column)
    {
        var value = table.Number(column) ?? throw table.Fault(column, "is not a position", "Give every star one, or remove the row.");
        return column == RaColumn && hoursUnit is not null ? throw WrongUnit(column, hoursUnit) : value;
    }

    private InputException WrongUnit(int column, string unit) =>
        table.HeaderFault($"column {Excerpt.Of(table.Columns.Titles[column])} is in {Excerpt.Of(unit)}", "Convert it to degrees.");

    [GeneratedRegex("^(h$|h:|hh|hms|hr|hour)", RegexOptions.IgnoreCase)]
    private static partial Regex Hours();

    [GeneratedRegex("^(rad|arc|mas)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherAngle();

    [GeneratedRegex("FK4|1950|ecl|galactic", RegexOptions.IgnoreCase)]
    private static partial Regex OtherFrame();
}
