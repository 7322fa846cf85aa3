using System.Runtime.Intrinsics;
using Photometry.Core.Simd;
using Pipeline.Host.Batches;
using Pipeline.Stages.Output.Results;
using Serilog;
using Serilog.Core;
using Serilog.Formatting.Compact;

namespace Pipeline.Host.Progress;

/// <summary>A run's log, one JSON object a line. A log that cannot be written does not stop the run.</summary>
internal sealed class RunLog(string path) : IDisposable
{
    private readonly Logger log = new LoggerConfiguration().WriteTo.File(new CompactJsonFormatter(), path, fileSizeLimitBytes: null).CreateLogger();

    public string Path => path;

    public void WriteStart(Batch batch, IEnumerable<string> arguments) => log.Information(
        "{Event}: jointphot {Version} with {Targets} targets and {Jobs} jobs, from {Arguments} in {WorkingFolder}; "
        + "recipe {Recipe} is {Settings}; {VectorBits}-bit vectors",
        "started", SoftwareVersion.Full, batch.Items.Count, batch.Request.Jobs, arguments, Environment.CurrentDirectory,
        batch.RecipeId, Recipe.Describe(batch.Request.Options.Pipeline),
        Vector128.IsHardwareAccelerated ? 8 * Lanes<float>.Count * sizeof(float) : 0);

    /// <summary>Up-to-date targets are only counted, so that a night with nothing new leaves a short log.</summary>
    public void Write(TargetEvent happened)
    {
        var outcome = happened.Outcome;
        var target = happened.Outcome.Name.ToString();
        if (outcome.Failure is { } failure)
        {
            log.Error(happened.Fault, "{Event}: {Target} from {Input}, as {Kind}: {Cause}", "failed", target, outcome.Source, failure.Kind, failure.Message);
        }
        else if (outcome.Action == TargetAction.Processed)
        {
            log.Information("{Event}: {Target} from {Input} in {Seconds} s", "processed", target, outcome.Source, Math.Round(happened.Elapsed.TotalSeconds, 4));
        }

        foreach (var warning in happened.Warnings)
        {
            log.Warning("{Event}: {Target}: {Warning}", "warning", target, warning.Message);
        }
    }

    public void WriteEnd(ProgressCounts progress, TimeSpan elapsed) => log.Information(
        "{Event}: {Processed} processed, {Unchanged} up to date and {Failed} failed of {Targets} in {Seconds} s",
        progress.Finished < progress.Total ? "interrupted" : "finished",
        progress.Processed, progress.Unchanged, progress.Failed, progress.Total, Math.Round(elapsed.TotalSeconds, 3));

    public void Dispose() => log.Dispose();
}
