using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Turns the rows of a TIC or Gaia table into entries. Columns go by the names that MAST, the Gaia archive and VizieR give them.</summary>
internal sealed partial class CatalogRows
{
    // Barnard's star, the fastest, moves 10,400 mas a year.
    private const double FastestMotion = 20_000;

    private static readonly string[] RaKeys = ["raj2000", "ra", "raicrs", "radeg", "_raj2000"];
    private static readonly string[] DecKeys = ["dej2000", "decj2000", "dec", "deicrs", "decicrs", "decdeg", "dedeg", "_dej2000"];

    private readonly TextTable table;
    private readonly int raColumn, decColumn;
    private readonly int? pmRaColumn, pmDecColumn, epochColumn, ticColumn, sourceColumn, designationColumn, tessMagnitudeColumn, gColumn, bpColumn, rpColumn, colourColumn, dispositionColumn, duplicateOfColumn;
    private readonly bool atJ2000, fromGaia;

    private CatalogRows(TextTable table)
    {
        this.table = table;
        (raColumn, decColumn) = (table.Column(RaKeys)!.Value, table.Column(DecKeys)!.Value);
        (pmRaColumn, pmDecColumn) = (table.Column("pmra", "pmracosdec"), table.Column("pmdec", "pmde"));
        epochColumn = table.Column("refepoch", "epoch");
        (sourceColumn, designationColumn) = (table.Column("sourceid", "source"), table.Column("designation", "dr3name", "dr2name"));
        tessMagnitudeColumn = table.Column("tmag", "tessmag");

        // In the TIC, gmag is Sloan's band.
        gColumn = table.Column("photgmeanmag", "gaiamag") ?? (tessMagnitudeColumn is null ? table.Column("gmag") : null);
        (bpColumn, rpColumn, colourColumn) = (table.Column("photbpmeanmag", "gaiabp", "bpmag"), table.Column("photrpmeanmag", "gaiarp", "rpmag"), table.Column("bprp"));
        (dispositionColumn, duplicateOfColumn) = (table.Column("disposition", "disp"), table.Column("duplicateid"));

        // VizieR's RAJ2000 is at epoch 2000; its Epoch column goes with RA_ICRS.
        atJ2000 = table.Header!.Keys[raColumn].EndsWith("j2000", StringComparison.Ordinal) && table.Column("refepoch") is null;
        fromGaia = (table.Column("sourceid", "source", "photgmeanmag", "raicrs") ?? designationColumn) is not null;
        ticColumn = table.Column("ticid", "tic") ?? (tessMagnitudeColumn is not null && !fromGaia ? table.Column("id") : null);
    }

    /// <exception cref="InputException">The file is not such a table, or a row cannot be trusted.</exception>
    public static IEnumerable<CatalogEntry> Read(TextFile file)
    {
        var table = new TextTable(file, RaKeys, DecKeys);
        if (table.Header is null)
        {
            throw new InputException(
                ProblemKind.Malformed, file.Path, "no line near its top is a header with the columns ra and dec", "Export TIC or Gaia rows as CSV or ECSV, with their header.");
        }

        var rows = new CatalogRows(table);
        rows.CheckColumns(file);
        while (table.NextRow())
        {
            yield return rows.Entry();
        }
    }

    private void CheckColumns(TextFile file)
    {
        var header = table.Header!;
        if (pmRaColumn is null != pmDecColumn is null)
        {
            throw file.Fault(header.Line, "it has only one of the columns pmra and pmdec", "Export both, or neither.");
        }

        foreach (var (column, wrong, wanted) in new[] { (raColumn, OtherAngle(), "degrees"), (decColumn, OtherAngle(), "degrees"), (pmRaColumn, OtherMotion(), "mas/yr"), (pmDecColumn, OtherMotion(), "mas/yr") })
        {
            if (column is { } index && table.Unit(index) is var unit && wrong.IsMatch(unit))
            {
                throw file.Fault(header.Line, $"column {Excerpt.Of(header.Titles[index])} is in {Excerpt.Of(unit)}", $"Convert it to {wanted}.");
            }
        }
    }

    private CatalogEntry Entry()
    {
        if (table.RowIsShort)
        {
            throw table.Fault("the row has fewer cells than the header", "If the file was cut short, export it again; start a line that is not a star with #.");
        }

        var position = new SkyPosition(Angle(raColumn, 15, 0, 360), Angle(decColumn, 1, -90, 90));
        var motion = SkyVector.Motion(position, Within(pmRaColumn, -FastestMotion, FastestMotion) ?? 0, Within(pmDecColumn, -FastestMotion, FastestMotion) ?? 0);
        var place = SkyVector.Towards(position).Plus(motion, motion.Length > 0 ? CatalogEntry.Epoch - Epoch() : 0);
        var disposition = table.Text(dispositionColumn);
        var isDuplicate = disposition.Equals("DUPLICATE", StringComparison.OrdinalIgnoreCase);
        var isSpurious = isDuplicate || disposition.Equals("ARTIFACT", StringComparison.OrdinalIgnoreCase);
        var tic = Tic();
        return new(Name(tic, position), tic, place, motion, Magnitude(), isSpurious, isDuplicate ? StarNumbers.Tic(table.Text(duplicateOfColumn)) : null);
    }

    private double Epoch()
    {
        if (atJ2000)
        {
            return CatalogEntry.Epoch;
        }

        return Within(epochColumn, 1900, 2100) ?? (fromGaia, IsTic: ticColumn is not null) switch
        {
            (true, false) => table.Text(designationColumn).Contains("DR2", StringComparison.Ordinal) ? 2015.5 : 2016,
            (false, true) => CatalogEntry.Epoch,
            _ => throw table.Fault(
                "the star has a proper motion, but the columns do not show whether its position is the TIC's or Gaia's",
                "Add a column ref_epoch: 2000 for the TIC, 2015.5 for Gaia DR2, 2016 for DR3."),
        };
    }

    private TicId? Tic() => TableNumbers.IsMissing(table.Text(ticColumn)) ? null
        : StarNumbers.Tic(table.Text(ticColumn)) ?? throw table.Fault(ticColumn!.Value, StarNumbers.WhyNot("TIC number", table.Text(ticColumn)), StarNumbers.TicRemedy);

    private string Name(TicId? tic, SkyPosition position)
    {
        if (tic is not null)
        {
            return $"TIC {tic}";
        }

        // The designation comes first, because it is text and so survives a spreadsheet.
        if (GaiaDesignation().Match(table.Text(designationColumn).ToString()) is { Success: true } designation)
        {
            return $"Gaia {designation.Groups[1].Value}";
        }

        var source = table.Text(sourceColumn);
        return TableNumbers.IsMissing(source) ? string.Create(CultureInfo.InvariantCulture, $"{position.RaDegrees:F5}{position.DecDegrees:+0.00000;-0.00000}")
            : StarNumbers.Whole(source) is { } number ? $"Gaia {number}"
            : throw table.Fault(sourceColumn!.Value, StarNumbers.WhyNot("Gaia source number", source), "Use the file as it was exported, or import that column as text.");
    }

    private double? Magnitude()
    {
        // Values such as 99.999 and −999 stand for "unknown" in many tables.
        double? Read(int? column) => table.Number(column) is { } value and > -5 and < 40 ? value : null;
        return Read(tessMagnitudeColumn) ?? (Read(gColumn) is { } g ? GaiaPhotometry.TessMagnitude(g, Read(colourColumn) ?? (Read(bpColumn) - Read(rpColumn))) : null);
    }

    /// <summary>Degrees, from a number or from sexagesimal text whose first part is worth <paramref name="unitDegrees"/>.</summary>
    private double Angle(int column, double unitDegrees, double least, double most)
    {
        var text = table.Text(column);
        if (text.ContainsAny(':', ' ') && Sexagesimal().Match(text.ToString().Replace(',', '.')) is { Success: true, Groups: var parts })
        {
            double Part(int index) => double.Parse(parts[index].ValueSpan, CultureInfo.InvariantCulture);
            var degrees = (parts[1].Value is "" or "+" ? 1 : -1) * unitDegrees * (Part(2) + (Part(3) / 60) + (Part(4) / 3600));
            return InRange(column, degrees, least, most);
        }

        return Within(column, least, most) ?? throw table.Fault(column, "is not a position", "Give every star one, or remove the row.");
    }

    private double? Within(int? column, double least, double most) => table.Number(column) is { } value ? InRange(column!.Value, value, least, most) : null;

    private double InRange(int column, double value, double least, double most) => value >= least && value <= most ? value
        : throw table.Fault(column, $"is outside {least} to {most}", "Check the column's unit and decimal mark: positions are in degrees, motions in mas/yr, epochs in years.");

    [GeneratedRegex("^(rad|h$|hr|hour|arc|mas)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherAngle();

    [GeneratedRegex("^(?!mas|milliarc).", RegexOptions.IgnoreCase)]
    private static partial Regex OtherMotion();

    [GeneratedRegex("^Gaia E?DR[0-9] ([0-9]{1,19})$")]
    private static partial Regex GaiaDesignation();

    [GeneratedRegex(@"^([-+\u2212]?)([0-9]{1,2})[: ]([0-5]?[0-9])[: ]([0-5]?[0-9](?:\.[0-9]*)?)$")]
    private static partial Regex Sexagesimal();
}
