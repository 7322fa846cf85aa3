using Pipeline.Host.Cli;
using Pipeline.Host.Joining;
using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output;
using Pipeline.Stages.Reports.Index;

namespace Pipeline.Host.Commands.Report;

/// <summary>Light curves that were copied without their run's records. They may be anywhere in the folder.</summary>
internal sealed class LooseResults : ResultSet
{
    public LooseResults(OutputFolder folder)
        : base(folder)
    {
        var paths = Directory.GetFiles(folder.Root, $"*{TargetName.CurveSuffix}*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(path => TargetName.Unpacked(path).EndsWith(TargetName.CurveSuffix, StringComparison.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal);
        var taken = new HashSet<string>();
        foreach (var path in paths)
        {
            var relative = Path.GetRelativePath(folder.Root, path).Replace(Path.DirectorySeparatorChar, '/');
            var name = NameOf(relative);
            name = taken.Add(name.Folded) ? name : name.TaggedFor(relative);
            var target = Describe(name, relative);
            Targets.Add(new(name, SummaryIdentity.Of(target.Record.Summary).Tic, target.Status, relative, IndexRowBuilder.Problem(target)));
        }
    }

    public override List<ReportTarget> Targets { get; } = [];

    // No run writes here, and a lease would make the folder look like one of theirs.
    public override IDisposable? Hold(TimeProvider clock) => null;

    public override bool HasDoubtfulPage(ReportTarget target) => File.Exists(Folder.PathOf(target.Name.Page));

    public override void WritePage(ReportWriter writer, ReportTarget target, CancellationToken cancellation) =>
        writer.WritePage(Folder, target.Name, target.LightCurve, Read(target));

    public override void WriteIndex(ReportWriter writer)
    {
        const string Notice = "This index was made from the light curves alone. Their run's records are not here, so targets that failed are not listed.";
        var joined = LooseJoin.Write(Folder, Targets.Select(target => Describe(target.Name, target.LightCurve)), writer.Folds);
        writer.WriteIndex(Folder, Targets.Select(Row), joined, [], Notice, null);
    }

    // The name that a run gave it, if it is still where the run put it.
    private static TargetName NameOf(string relative)
    {
        var parts = TargetName.Unpacked(relative)[..^TargetName.CurveSuffix.Length].ToString().Split('/');
        var folders = parts[(parts is [OutputFolder.LightCurvesName, _, ..] ? 1 : 0)..^1];
        return new(parts[^1], folders.Length > 0 ? string.Join('/', folders) : null);
    }

    private IndexRow Row(ReportTarget target) => IndexRowBuilder.Of(Describe(target.Name, target.LightCurve), File.Exists(Folder.PathOf(target.Name.Page)));

    private ScannedTarget Describe(TargetName name, string relative)
    {
        var record = new TargetRecord { Name = name, Source = relative, Recipe = "" };
        try
        {
            var overview = LightCurveFile.ReadOverview(Folder.PathOf(relative));
            return ScannedTarget.Of(record with { Summary = SummaryCsv.Measure(overview), Scatter = [.. overview.Scatter.Select(ScatterCsv.Measure)] });
        }
        catch (InputException error)
        {
            return new(record with { Failure = new("unreadable", ErrorMessages.Describe(error)) }, TargetStatus.Damaged);
        }
    }
}
