using Photometry.Fits;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>Writes a joined light curve, atomically. The same curve always gives the same bytes. docs/sectors.md gives the format.</summary>
internal static class JoinedFiles
{
    public static void WriteFits(string path, JoinedCurve curve) => AtomicFile.Write(path, stream =>
    {
        var writer = new FitsWriter(stream);
        writer.WriteHeader(PrimaryCards(curve).Add("NEXTEND", curve.Signals.Count > 0 ? 5 : 3, "extensions that follow"));
        writer.WriteTable(TimeCards(curve), Columns(curve).ConvertAll(column => column.ToFits()));
        writer.WriteTable(StoredCards.Named("MEMBERS"), MemberColumns(curve.Members));
        WarningsHdu.Write(writer, curve.Warnings);
        if (curve.Signals.Count > 0)
        {
            writer.WriteTable(StoredCards.Named(DifferenceHdus.Signals), SignalColumns(curve.Signals));
            writer.WriteTable(StoredCards.Named(DifferenceHdus.Depths), DepthColumns(curve.Signals));
        }
    });

    public static void WriteCsv(string path, JoinedCurve curve) => LightCurveCsv.Write(path, Columns(curve));

    public static void WriteParquet(string path, JoinedCurve curve) =>
        LightCurveParquet.Write(path, Columns(curve), PrimaryCards(curve).Cards.Concat(TimeCards(curve).Cards));

    private static FitsHeader PrimaryCards(JoinedCurve curve) => ResultCards.Signature(SoftwareVersion.Full)
        .Add(ProductHeaders.JoinedKeyword, true, "several results of one star, joined")
        .PutText("OBJECT", curve.Title, "")
        .PutWhole("TICID", curve.Tic?.Value, "TESS Input Catalog number")
        .Add("RADESYS", "ICRS")
        .PutReal("RA_OBJ", curve.Position?.RaDegrees, "[deg] in the first sector")
        .PutReal("DEC_OBJ", curve.Position?.DecDegrees, "[deg] in the first sector")
        .PutReal("TESSMAG", curve.TessMagnitude, "[mag] as in the inputs")
        .WithFrames(curve.Used.Min(member => member.Source.CadenceSeconds))
        .Add("NSECTORS", curve.Sectors.Count, "sectors that have rows")
        .Add("NMEMBERS", curve.Members.Count, "rows of the MEMBERS table")
        .Add("CORRECTD", curve.Used.All(member => member.IsCorrected), "every row's FLUX is corrected for systematics")
        .Add("NWARN", curve.Warnings.Count, "rows of the WARNINGS table");

    private static FitsHeader TimeCards(JoinedCurve curve) => ResultWriter.TimeSystemCards("LIGHTCURVE", 1, onBoard: false)
        .Add("TIMETARG", curve.Used.All(member => member.HasStarTime), "every row's TIME is barycentred for this target");

    private static List<CurveColumn> Columns(JoinedCurve curve)
    {
        var members = curve.Members;
        var time = Wide("TIME", row => row.Time, "d");
        var flux = Wide("FLUX", row => row.Flux);
        var error = Narrow("FLUX_ERR", row => row.FluxError);
        return
        [
            time,
            Whole("SECTOR", row => members[row.Member].Source.Identity.Sector?.Number ?? 0),
            Whole("CADENCENO", row => row.CadenceNumber),
            Whole("QUALITY", row => row.Quality),
            flux,
            error,
            Wide("FLAT_FLUX", row => row.Flat),
            Narrow("FLAT_FLUX_ERR", row => row.FlatError),
            Wide("UNCORR_FLUX", row => row.Uncorrected),
            Whole("FIT_FLAGS", row => row.Flags),
            Narrow("CADENCE", row => members[row.Member].Source.CadenceSeconds, "s"),
            Whole("MEMBER", row => row.Member),
            Only(time, "TIME_STAR", member => member.HasStarTime),
            Only(flux, "CORR_FLUX", member => member.HasCorrectedFlux),
            Only(error, "CORR_FLUX_ERR", member => member.HasCorrectedFlux),
            Narrow(CurveColumn.SlowErrorName, row => row.SlowError),
        ];

        CurveColumn Wide(string name, Converter<JoinedRow, double> value, string unit = "") =>
            new(name, unit, ColumnType.Float64, curve.Rows.Select(value), default);

        CurveColumn Narrow(string name, Converter<JoinedRow, double> value, string unit = "") => Wide(name, value, unit) with { Type = ColumnType.Float32 };

        CurveColumn Whole(string name, Converter<JoinedRow, int> value) => new(name, "", ColumnType.Int32, default, curve.Rows.Select(value));

        // A copy of a column under the name that single results use, NaN in the rows of a result that lacks it.
        CurveColumn Only(CurveColumn column, string name, Func<JoinedMember, bool> holds)
        {
            if (curve.Used.All(holds))
            {
                return column with { Name = name };
            }

            var values = column.Reals.ToArray();
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = holds(members[curve.Rows.Span[i].Member]) ? values[i] : double.NaN;
            }

            return column with { Name = name, Reals = values };
        }
    }

    private static FitsColumnData[] SignalColumns(IReadOnlyList<JoinedSignal> signals) =>
    [
        FitsColumnData.Integers("MASK", Enumerable.Range(1, signals.Count).ToArray()),
        StoredTable.RealColumn("PERIOD", signals, signal => signal.Ephemeris.PeriodDays, "d"),
        StoredTable.RealColumn("EPOCH", signals, signal => signal.Ephemeris.Epoch, "d"),
        StoredTable.RealColumn("DURATION", signals, signal => signal.Ephemeris.DurationDays, "d"),
        FitsColumnData.Integers("NPLACED", signals.Select(signal => signal.Position?.Results ?? 0).ToArray()),
        StoredTable.RealColumn("RA", signals, signal => signal.Position?.Sky.RaDegrees ?? double.NaN, "deg"),
        StoredTable.RealColumn("DEC", signals, signal => signal.Position?.Sky.DecDegrees ?? double.NaN, "deg"),
        StoredTable.RealColumn("POSITION_ERR_ARCSEC", signals, signal => signal.Position?.ErrorArcseconds ?? double.NaN, "arcsec"),
        StoredTable.RealColumn("OFFSET_ARCSEC", signals, signal => signal.Position?.OffsetArcseconds ?? double.NaN, "arcsec"),
        StoredTable.RealColumn("OFFSET_SIGMA", signals, signal => signal.Position?.OffsetSigmas ?? double.NaN),
    ];

    private static FitsColumnData[] DepthColumns(IReadOnlyList<JoinedSignal> signals)
    {
        var rows = signals.SelectMany((signal, i) => signal.Sectors.Select(one => (Mask: i + 1, one.Member, one.Sector, one.Signal))).ToList();
        return
        [
            FitsColumnData.Integers("MASK", rows.Select(row => row.Mask).ToArray()),
            FitsColumnData.Integers("MEMBER", rows.Select(row => row.Member).ToArray()),
            FitsColumnData.Integers("SECTOR", rows.Select(row => row.Sector).ToArray()),
            FitsColumnData.Integers("EVENTS", rows.Select(row => row.Signal.Events).ToArray()),
            StoredTable.RealColumn("DEPTH_PPM", rows, row => 1e6 * row.Signal.Depth),
            StoredTable.RealColumn("DEPTH_PPM_ERR", rows, row => 1e6 * row.Signal.DepthError),
            StoredTable.RealColumn("OFFSET_ARCSEC", rows, row => row.Signal.Position?.OffsetArcseconds ?? double.NaN, "arcsec"),
            StoredTable.RealColumn("OFFSET_SIGMA", rows, row => row.Signal.Position?.OffsetSigmas ?? double.NaN),
        ];
    }

    private static FitsColumnData[] MemberColumns(IReadOnlyList<JoinedMember> members)
    {
        return
        [
            StoredTable.TextColumn("TARGET", members.Select(member => member.Source.Name)),
            Whole("SECTOR", member => IdentityOf(member).Sector?.Number ?? 0),
            Whole("CAMERA", member => IdentityOf(member).Detector?.Camera ?? 0),
            Whole("CCD", member => IdentityOf(member).Detector?.Ccd ?? 0),
            StoredTable.RealColumn("CADENCE", members, member => member.Source.CadenceSeconds, "s"),
            Whole("NROWS", member => member.Rows),
            StoredTable.RealColumn("TSTART", members, member => member.Span.Start, "d"),
            StoredTable.RealColumn("TSTOP", members, member => member.Span.End, "d"),
            StoredTable.RealColumn("MEDIAN_FLUX", members, member => member.MedianFlux, "e-/s"),
            StoredTable.TextColumn("NOTE", members.Select(member => member.Note)),
            StoredTable.TextColumn("WARNING_CODES", members.Select(member => string.Join(' ', member.Warnings.Codes()))),
        ];

        static TargetIdentity IdentityOf(JoinedMember member) => member.Source.Identity;

        FitsColumnData Whole(string name, Func<JoinedMember, int> value) => FitsColumnData.Integers(name, members.Select(value).ToArray());
    }
}
