using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Turns the rows of a TIC or Gaia table into entries. Columns go by the names that MAST, the Gaia archive and VizieR give them.</summary>
internal sealed partial class CatalogRows
{
    // Barnard's star, the fastest, moves 10,400 mas a year.
    private const double FastestMotion = 20_000;

    private readonly Table table;
    private readonly PositionColumns positions;
    private readonly int? pmRaColumn, pmDecColumn, epochColumn, ticColumn, sourceColumn, designationColumn, tessMagnitudeColumn, gColumn, bpColumn, rpColumn, colourColumn, dispositionColumn, duplicateOfColumn;
    private readonly bool atJ2000, fromGaia;
    private readonly double? declaredEpoch;

    private CatalogRows(Table table)
    {
        this.table = table;
        positions = new(table);
        pmRaColumn = table.Column("pmra", "pmracosdec");
        pmDecColumn = table.Column("pmdec", "pmde");
        epochColumn = table.Column("refepoch", "epoch");
        sourceColumn = table.Column("sourceid", "source");
        designationColumn = table.Column("designation", "dr3name", "dr2name");
        tessMagnitudeColumn = table.Column("tmag", "tessmag");

        // In the TIC, gmag is Sloan's band.
        gColumn = table.Column("photgmeanmag", "gaiamag") ?? (tessMagnitudeColumn is null ? table.Column("gmag") : null);
        bpColumn = table.Column("photbpmeanmag", "gaiabp", "bpmag");
        rpColumn = table.Column("photrpmeanmag", "gaiarp", "rpmag");
        colourColumn = table.Column("bprp");
        dispositionColumn = table.Column("disposition", "disp");
        duplicateOfColumn = table.Column("duplicateid");

        // VizieR's RAJ2000 is at epoch 2000; its Epoch column goes with RA_ICRS.
        atJ2000 = table.Columns.Keys[positions.RaColumn].EndsWith("j2000", StringComparison.Ordinal) && table.Column("refepoch") is null;
        declaredEpoch = table.Frame(positions.RaColumn)?.JulianYear is >= 1900 and <= 2100 and var year ? year : null;
        fromGaia = (table.Column("sourceid", "source", "photgmeanmag", "raicrs") ?? designationColumn) is not null;
        ticColumn = table.Column("ticid", "tic") ?? (tessMagnitudeColumn is not null && !fromGaia ? table.Column("id") : null);
    }

    /// <param name="table">One that has the <see cref="PositionColumns.Layout"/>.</param>
    /// <exception cref="InputException">A column or a row cannot be trusted.</exception>
    public static IEnumerable<CatalogEntry> Read(Table table)
    {
        var rows = new CatalogRows(table);
        rows.CheckMotions();
        while (table.NextRow())
        {
            yield return rows.Entry();
        }
    }

    private void CheckMotions()
    {
        if (pmRaColumn is null != pmDecColumn is null)
        {
            throw table.HeaderFault("it has only one of the columns pmra and pmdec", "Export both, or neither.");
        }

        foreach (var column in new[] { pmRaColumn, pmDecColumn }.OfType<int>().Where(column => OtherMotion().IsMatch(table.Unit(column))))
        {
            throw table.HeaderFault($"column {Excerpt.Of(table.Columns.Titles[column])} is in {Excerpt.Of(table.Unit(column))}", "Convert it to mas/yr.");
        }
    }

    private CatalogEntry Entry()
    {
        if (table.RowIsShort)
        {
            throw table.Fault("the row has fewer cells than the header", "If the file was cut short, export it again; start a line that is not a star with #.");
        }

        var position = positions.Read();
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
            return declaredEpoch ?? CatalogEntry.Epoch;
        }

        return Within(epochColumn, 1900, 2100) ?? declaredEpoch ?? (fromGaia, IsTic: ticColumn is not null) switch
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

    private double? Within(int? column, double least, double most) =>
        table.Number(column) is { } value ? PositionColumns.InRange(table, column!.Value, value, least, most) : null;

    [GeneratedRegex("^(?!mas|milliarc).", RegexOptions.IgnoreCase)]
    private static partial Regex OtherMotion();

    [GeneratedRegex("^Gaia E?DR[0-9] ([0-9]{1,19})$")]
    private static partial Regex GaiaDesignation();
}
