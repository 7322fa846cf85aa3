using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Commands.Report;

/// <summary>A target that <c>report</c> may be asked for.</summary>
/// <param name="Name">Its name in the folder.</param>
/// <param name="Tic">Its star, if known.</param>
/// <param name="Status">Only one that is ok can have a page.</param>
/// <param name="LightCurve">Its FITS file's path from the folder, with forward slashes.</param>
/// <param name="Problem">Why it has no light curve; null if it has one.</param>
internal sealed record ReportTarget(TargetName Name, TicId? Tic, TargetStatus Status, string LightCurve, string? Problem);

/// <summary>The results in a folder, as <c>report</c> sees them.</summary>
internal abstract class ResultSet(OutputFolder folder)
{
    public OutputFolder Folder { get; } = folder;

    /// <summary>Every target, failures included.</summary>
    public abstract List<ReportTarget> Targets { get; }

    public TargetResult Read(ReportTarget target) => LightCurveFile.Read(Folder.PathOf(target.LightCurve));

    /// <summary>Marks the folder as being written to, until the result is disposed.</summary>
    public abstract IDisposable? Hold(TimeProvider clock);

    /// <summary>Whether a target has a page that cannot be shown to be of its present light curve.</summary>
    public abstract bool HasDoubtfulPage(ReportTarget target);

    /// <summary>Called from many threads at once.</summary>
    public abstract void WritePage(ReportWriter writer, ReportTarget target, CancellationToken cancellation);

    public abstract void WriteIndex(ReportWriter writer);
}
