using Pipeline.Host.Batches;
using Pipeline.Host.Joining;
using Pipeline.Host.State;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Fields;
using Pipeline.Stages.Reports.Index;
using Pipeline.Stages.Reports.Joined;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Pages;

/// <summary>Puts the pages, and the files that they share, in their places in one output folder.</summary>
internal sealed class ReportWriter : IReportWriter
{
    private const string Assets = $"{OutputFolder.ReportsName}/";

    private readonly Lock assetsTurn = new();
    private bool assetsWritten;

    /// <summary>Ephemerides to fold on, besides each result's masked transits.</summary>
    public IReadOnlyList<TransitMask> Folds { get; init; } = [];

    /// <summary>The way from a page, given by its path in the output folder, back to that folder.</summary>
    public static string UpFrom(string page) => string.Concat(Enumerable.Repeat("../", page.AsSpan().Count('/')));

    public void WritePage(OutputFolder folder, TargetName name, string lightCurve, TargetResult result)
    {
        WriteAssets(folder);
        var up = UpFrom(name.Page);
        var links = new PageLinks(up + Assets, up + Path.GetFileName(folder.Index), up + lightCurve);
        AtomicFile.Write(folder.PathOf(name.Page), stream => TargetPage.Write(stream, result, links, Folds));
    }

    /// <summary>Does not go through the targets if the index is current.</summary>
    public void WriteIndex(OutputFolder folder, FolderScan scan)
    {
        WriteAssets(folder);
        var fields = FieldPages.Update(folder, scan.Fields);
        var stamp = PageStamp.OfIndex(folder);
        if (!stamp.IsOn(folder.Index))
        {
            var rows = scan.Targets().Select(target => IndexRowBuilder.Of(target, target.Record.HasPage(folder)));
            WriteIndex(folder, rows, JoinedCsv.Entries(folder), fields, null, stamp);
        }
    }

    /// <summary>Writes an index of some rows. Without a stamp it is never taken for current.</summary>
    public void WriteIndex(
        OutputFolder folder, IEnumerable<IndexRow> rows, IEnumerable<JoinedEntry> joined, IReadOnlyList<FieldLink> fields, string? notice, PageStamp? stamp)
    {
        WriteAssets(folder);
        AtomicFile.Write(folder.Index, stream =>
        {
            IndexPage.Write(stream, Path.GetFileName(folder.Root), Assets, folder.PathOf(Assets), notice, rows, joined, fields);
            stamp?.AppendTo(stream);
        });
    }

    private void WriteAssets(OutputFolder folder)
    {
        lock (assetsTurn)
        {
            if (!assetsWritten)
            {
                PageAssets.WriteTo(folder.PathOf(Assets));
                assetsWritten = true;
            }
        }
    }
}
