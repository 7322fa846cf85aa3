using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Stages.Problems;
using Pipeline.Stages.Targets;
using Pipeline.Stages.Text;

namespace Pipeline.Stages.Catalogs;

/// <summary>Turns the rows of a TIC or Gaia table into entries. Columns go by the names that MAST, the Gaia archive and VizieR give them.</summary>
internal sealed partial class CatalogRows
{
    // Barnard's star, the fastest, moves 10,400 mas a year.
    private const double FastestMotion = 20_000;

    private static readonly string[] RaKeys = ["raj2000", "ra", "raicrs", "radeg", "_raj2000"];
    private static readonly string[] DecKeys = ["dej2000", "decj2000", "dec", "deicrs", "decicrs", "decdeg", "dedeg", "_dej2000"];

    private readonly TextTable _table;
    private readonly int _ra, _dec;
    private readonly int? _pmRa, _pmDec, _epoch, _tic, _source, _designation, _tessMagnitude, _g, _bp, _rp, _colour, _disposition, _duplicateOf;
    private readonly bool _atJ2000, _fromGaia;

    private CatalogRows(TextTable table)
    {
        _table = table;
        (_ra, _dec) = (table.Column(RaKeys)!.Value, table.Column(DecKeys)!.Value);
        (_pmRa, _pmDec) = (table.Column("pmra", "pmracosdec"), table.Column("pmdec", "pmde"));
        _epoch = table.Column("refepoch", "epoch");
        (_source, _designation) = (table.Column("sourceid", "source"), table.Column("designation", "dr3name", "dr2name"));
        _tessMagnitude = table.Column("tmag", "tessmag");

        // In the TIC, gmag is Sloan's band.
        _g = table.Column("photgmeanmag", "gaiamag") ?? (_tessMagnitude is null ? table.Column("gmag") : null);
        (_bp, _rp, _colour) = (table.Column("photbpmeanmag", "gaiabp", "bpmag"), table.Column("photrpmeanmag", "gaiarp", "rpmag"), table.Column("bprp"));
        (_disposition, _duplicateOf) = (table.Column("disposition", "disp"), table.Column("duplicateid"));

        // VizieR's RAJ2000 is at epoch 2000; its Epoch column goes with RA_ICRS.
        _atJ2000 = table.Header!.Keys[_ra].EndsWith("j2000", StringComparison.Ordinal) && table.Column("refepoch") is null;
        _fromGaia = (table.Column("sourceid", "source", "photgmeanmag", "raicrs") ?? _designation) is not null;
        _tic = table.Column("ticid", "tic") ?? (_tessMagnitude is not null && !_fromGaia ? table.Column("id") : null);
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
        var header = _table.Header!;
        if (_pmRa is null != _pmDec is null)
        {
            throw file.Fault(header.Line, "it has only one of the columns pmra and pmdec", "Export both, or neither.");
        }

        foreach (var (column, wrong, wanted) in new[] { (_ra, OtherAngle(), "degrees"), (_dec, OtherAngle(), "degrees"), (_pmRa, OtherMotion(), "mas/yr"), (_pmDec, OtherMotion(), "mas/yr") })
        {
            if (column is { } index && _table.Unit(index) is var unit && wrong.IsMatch(unit))
            {
                throw file.Fault(header.Line, $"column {Excerpt.Of(header.Titles[index])} is in {Excerpt.Of(unit)}", $"Convert it to {wanted}.");
            }
        }
    }

    private CatalogEntry Entry()
    {
        if (_table.RowIsShort)
        {
            throw _table.Fault("the row has fewer cells than the header", "If the file was cut short, export it again; start a line that is not a star with #.");
        }

        var position = new SkyPosition(Angle(_ra, 15, 0, 360), Angle(_dec, 1, -90, 90));
        var motion = SkyVector.Motion(position, Within(_pmRa, -FastestMotion, FastestMotion) ?? 0, Within(_pmDec, -FastestMotion, FastestMotion) ?? 0);
        var place = SkyVector.Towards(position).Plus(motion, motion.Length > 0 ? CatalogEntry.Epoch - Epoch() : 0);
        var disposition = _table.Text(_disposition);
        var isDuplicate = disposition.Equals("DUPLICATE", StringComparison.OrdinalIgnoreCase);
        var isSpurious = isDuplicate || disposition.Equals("ARTIFACT", StringComparison.OrdinalIgnoreCase);
        var tic = Tic();
        return new(Name(tic, position), tic, place, motion, Magnitude(), isSpurious, isDuplicate ? StarNumbers.Tic(_table.Text(_duplicateOf)) : null);
    }

    private double Epoch()
    {
        if (_atJ2000)
        {
            return CatalogEntry.Epoch;
        }

        return Within(_epoch, 1900, 2100) ?? (_fromGaia, IsTic: _tic is not null) switch
        {
            (true, false) => _table.Text(_designation).Contains("DR2", StringComparison.Ordinal) ? 2015.5 : 2016,
            (false, true) => CatalogEntry.Epoch,
            _ => throw _table.Fault(
                "the star has a proper motion, but the columns do not show whether its position is the TIC's or Gaia's",
                "Add a column ref_epoch: 2000 for the TIC, 2015.5 for Gaia DR2, 2016 for DR3."),
        };
    }

    private TicId? Tic() => TableNumbers.IsMissing(_table.Text(_tic)) ? null
        : StarNumbers.Tic(_table.Text(_tic)) ?? throw _table.Fault(_tic!.Value, StarNumbers.WhyNot("TIC number", _table.Text(_tic)), StarNumbers.TicRemedy);

    private string Name(TicId? tic, SkyPosition position)
    {
        if (tic is not null)
        {
            return $"TIC {tic}";
        }

        // The designation comes first, because it is text and so survives a spreadsheet.
        if (GaiaDesignation().Match(_table.Text(_designation).ToString()) is { Success: true } designation)
        {
            return $"Gaia {designation.Groups[1].Value}";
        }

        var source = _table.Text(_source);
        return TableNumbers.IsMissing(source) ? string.Create(CultureInfo.InvariantCulture, $"{position.RaDegrees:F5}{position.DecDegrees:+0.00000;-0.00000}")
            : StarNumbers.Whole(source) is { } number ? $"Gaia {number}"
            : throw _table.Fault(_source!.Value, StarNumbers.WhyNot("Gaia source number", source), "Use the file as it was exported, or import that column as text.");
    }

    private double? Magnitude()
    {
        // Values such as 99.999 and −999 stand for "unknown" in many tables.
        double? Read(int? column) => _table.Number(column) is { } value and > -5 and < 40 ? value : null;
        return Read(_tessMagnitude) ?? (Read(_g) is { } g ? GaiaPhotometry.TessMagnitude(g, Read(_colour) ?? (Read(_bp) - Read(_rp))) : null);
    }

    /// <summary>Degrees, from a number or from sexagesimal text whose first part is worth <paramref name="unitDegrees"/>.</summary>
    private double Angle(int column, double unitDegrees, double least, double most)
    {
        var text = _table.Text(column);
        if (text.ContainsAny(':', ' ') && Sexagesimal().Match(text.ToString().Replace(',', '.')) is { Success: true, Groups: var parts })
        {
            double Part(int index) => double.Parse(parts[index].ValueSpan, CultureInfo.InvariantCulture);
            var degrees = (parts[1].Value is "" or "+" ? 1 : -1) * unitDegrees * (Part(2) + (Part(3) / 60) + (Part(4) / 3600));
            return InRange(column, degrees, least, most);
        }

        return Within(column, least, most) ?? throw _table.Fault(column, "is not a position", "Give every star one, or remove the row.");
    }

    private double? Within(int? column, double least, double most) => _table.Number(column) is { } value ? InRange(column!.Value, value, least, most) : null;

    private double InRange(int column, double value, double least, double most) => value >= least && value <= most ? value
        : throw _table.Fault(column, $"is outside {least} to {most}", "Check the column's unit and decimal mark: positions are in degrees, motions in mas/yr, epochs in years.");

    [GeneratedRegex("^(rad|h$|hr|hour|arc|mas)", RegexOptions.IgnoreCase)]
    private static partial Regex OtherAngle();

    [GeneratedRegex("^(?!mas|milliarc).", RegexOptions.IgnoreCase)]
    private static partial Regex OtherMotion();

    [GeneratedRegex("^Gaia E?DR[0-9] ([0-9]{1,19})$")]
    private static partial Regex GaiaDesignation();

    [GeneratedRegex(@"^([-+\u2212]?)([0-9]{1,2})[: ]([0-5]?[0-9])[: ]([0-5]?[0-9](?:\.[0-9]*)?)$")]
    private static partial Regex Sexagesimal();
}
