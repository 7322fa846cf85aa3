using Photometry.Core.Statistics;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>What is needed of a cube's table, which has a row for each frame and a column for each keyword of that frame's header.</summary>
/// <param name="Time">The middle of each exposure, barycentric for the CCD's centre: BJD − 2457000. NaN where the frame does not give it.</param>
/// <param name="TimeCorrection">The barycentric correction in that, in days.</param>
/// <param name="Quality">DQUALITY.</param>
/// <param name="Typical">The header of the frame whose pointing is the most usual. Its WCS and exposure stand for all.</param>
internal sealed record FrameTable(double[] Time, double[] TimeCorrection, int[] Quality, FitsHeader Typical)
{
    /// <exception cref="InputException">It is not a table of SPOC's frames, or none has a WCS.</exception>
    public static FrameTable Read(string name, FitsTable table, FitsRows rows)
    {
        var (start, stop, correction) = (Numbers("TSTART"), Numbers("TSTOP"), Numbers("BARYCORR"));
        var quality = rows.GetIntegers(Column("DQUALITY"));

        // A keyword that a frame lacks is stored as 0, NaN or blank.
        var time = new double[rows.Count];
        for (var i = 0; i < time.Length; i++)
        {
            var isDated = TessTime.IsInEra(start[i]) && TessTime.IsInEra(stop[i]) && double.IsFinite(correction[i]);
            time[i] = isDated ? (start[i] + stop[i]) / 2 : double.NaN;
        }

        var typical = ByUsualPointing(table, rows, quality).Select(row => HeaderOf(table, rows.Slice(row, 1)))
            .FirstOrDefault(frame => CcdWcs.Of(frame) is not null);
        return typical is null ? throw Unusable("none of its frames has a WCS")
            : !Array.Exists(time, double.IsFinite) ? throw Unusable("none of its frames has a valid time")
            : new(time, correction, quality, typical);

        double[] Numbers(string keyword) => rows.GetDoubles(Column(keyword));

        FitsColumn Column(string keyword) => Scalar(table, keyword) ?? throw Unusable($"its table of frames has no {keyword}");

        InputException Unusable(string cause) => new(
            ProblemKind.Malformed, name, cause, "Give a cube of SPOC's calibrated full frames. From one of TICA's, make cutouts with astrocut and give those.");
    }

    /// <summary>The frames that have a WCS: the unflagged first, and then those that point nearest to the median.</summary>
    private static IEnumerable<int> ByUsualPointing(FitsTable table, FitsRows rows, int[] quality)
    {
        if ((Scalar(table, "CRVAL1"), Scalar(table, "CRVAL2"), table.Find("CTYPE2")) is not ({ } raColumn, { } decColumn, { TypeCode: 'A' } typeColumn))
        {
            return [];
        }

        var (ra, dec, type) = (rows.GetDoubles(raColumn), rows.GetDoubles(decColumn), rows.GetStrings(typeColumn));
        var solved = Enumerable.Range(0, rows.Count)
            .Where(row => type[row] == "DEC--TAN-SIP" && double.IsFinite(ra[row] + dec[row]))
            .Select(row => (Row: row, Pointing: SkyVector.Towards(new(ra[row], dec[row]))))
            .ToArray();
        var usual = new SkyVector(Median(pointing => pointing.X), Median(pointing => pointing.Y), Median(pointing => pointing.Z));
        return solved.OrderBy(frame => quality[frame.Row] != 0).ThenBy(frame => frame.Pointing.DistanceTo(usual)).Select(frame => frame.Row);

        double Median(Func<SkyVector, double> part) => Robust.Median(Array.ConvertAll(solved, frame => part(frame.Pointing)));
    }

    private static FitsHeader HeaderOf(FitsTable table, FitsRows row)
    {
        var header = new FitsHeader();
        foreach (var column in table.Columns.Where(column => IsKeyword(column.Name)))
        {
            if (column.TypeCode == 'A')
            {
                header.Add(column.Name, row.GetStrings(column)[0]);
            }
            else if (column is { IsNumeric: true, Count: 1 })
            {
                header.Add(column.Name, row.GetDoubles(column)[0]);
            }
        }

        return header;
    }

    private static bool IsKeyword(string name) =>
        name is { Length: > 0 and <= 8 } and not ("END" or "CONTINUE" or "COMMENT" or "HISTORY")
        && name.All(c => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c) || c is '-' or '_');

    private static FitsColumn? Scalar(FitsTable table, string name) => table.Find(name) is { IsNumeric: true, Count: 1 } column ? column : null;
}
