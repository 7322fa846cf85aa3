using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Commands.Report;

/// <summary>The results of runs, with their records. A page is entered in its target's record, as a run's own would be.</summary>
internal sealed class RecordedResults : ResultSet
{
    private readonly HashSet<TargetName> recordedPages = [];

    public RecordedResults(OutputFolder folder, IEnumerable<ScannedTarget> targets)
        : base(folder)
    {
        foreach (var target in targets)
        {
            var name = target.Record.Name;
            Targets.Add(new(name, SummaryIdentity.Of(target.Record.Summary).Tic, target.Status, target.Record.LightCurve, IndexRowBuilder.Problem(target)));
            if (target.Record.HasPage(folder))
            {
                recordedPages.Add(name);
            }
        }
    }

    public override List<ReportTarget> Targets { get; } = [];

    /// <summary>Just the target of a name, or those of a TIC number, found without going through a folder that may hold a million; null if none is.</summary>
    public static RecordedResults? Named(OutputFolder folder, string text)
    {
        var (store, slash) = (new RecordStore(folder), text.LastIndexOf('/'));
        var named = store.Read(new(text[(slash + 1)..], null, slash > 0 ? text[..slash] : null));
        var records = named is { Field: null } ? [named] : StarNumbers.Tic(text) is { } tic ? store.ReadStar(tic).ToList() : [];
        return records.Count > 0 ? new(folder, records.Select(record => ScannedTarget.Checked(folder, record))) : null;
    }

    public override IDisposable Hold(TimeProvider clock) => new RunLease(Folder, clock);

    public override bool HasDoubtfulPage(ReportTarget target) => !recordedPages.Contains(target.Name) && File.Exists(Folder.PathOf(target.Name.Page));

    public override void WritePage(ReportWriter writer, ReportTarget target, CancellationToken cancellation)
    {
        // A run that replaced the light curve between our reading it and our writing would be left with a page of the old one.
        var store = new RecordStore(Folder);
        using var turn = Claim.Lock(Folder, store.Read(target.Name)?.Member?.Lock ?? target.Name.Key, cancellation);
        var page = target.Name.Page;
        if (store.Read(target.Name) is not { Failure: null } record)
        {
            throw new InputException(ProblemKind.Unavailable, target.Name.ToString(), "a run has just removed its light curve", "Try again when that run has ended.");
        }

        writer.WritePage(Folder, target.Name, target.LightCurve, Read(target));
        store.Write(record with { Outputs = [.. record.Outputs.Where(output => output.Name != page), FileStamp.OfOutput(Folder, page)] });
    }

    public override void WriteIndex(ReportWriter writer) => BatchTables.Rebuild(Folder, writer.WriteIndex, new() { Folds = writer.Folds });
}
