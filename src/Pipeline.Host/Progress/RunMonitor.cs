using Pipeline.Host.Batches;
using Pipeline.Host.Cli;

namespace Pipeline.Host.Progress;

/// <summary>Tells the log and standard error how a run is going, until it ends.</summary>
internal sealed class RunMonitor(BatchRun run, RunLog log, CliContext context)
{
    /// <summary>Up to this many targets, each one is mentioned; beyond it, only failures are.</summary>
    public const int SmallBatch = 60;

    // Beyond this many targets, their warnings would bury everything else; they stay in the log and in summary.csv.
    private const int MostWarnedOf = 10;
    private const int MostFailuresShown = 100;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(15);

    // A run that is over by then never loads the library that draws the bar.
    private static readonly TimeSpan BarDelay = TimeSpan.FromMilliseconds(600);

    private readonly long started = context.Clock.GetTimestamp();
    private ProgressCounts counted = new(run.Total);
    private int failuresTold;

    private ProgressCounts Progress => counted with { Total = run.Total };

    private TimeSpan Elapsed => context.Clock.GetElapsedTime(started);

    public ProgressCounts Watch()
    {
        var useBar = context.ErrorIsTerminal && context.Variable("TERM") != "dumb";
        var nextLine = LineInterval;
        while (!run.Poll(Tick, happened => Tell(happened, context.Error.WriteLine, !useBar)))
        {
            if (useBar && Elapsed >= BarDelay)
            {
                ProgressBar.Show(context.Error, print => run.Poll(Tick, happened => Tell(happened, print, false))
                    ? null
                    : ((double)Progress.Finished / Progress.Total, context.Cancellation.IsCancellationRequested ? "stopping" : Progress.Describe(Elapsed)));
            }
            else if (Elapsed >= nextLine)
            {
                context.Error.WriteLine(Progress.Describe(Elapsed));
                nextLine = Elapsed + LineInterval;
            }
        }

        log.WriteEnd(Progress, Elapsed);
        return Progress;
    }

    private void TellFailure(string message, Action<string> print)
    {
        failuresTold++;
        if (failuresTold <= MostFailuresShown + 1)
        {
            print(TerminalText.Escape(failuresTold <= MostFailuresShown ? $"error: {message}" : $"error: More targets have failed. See {log.Path}."));
        }
    }

    private void Tell(TargetEvent happened, Action<string> print, bool mentionSuccess)
    {
        log.Write(happened);
        var outcome = happened.Outcome;
        counted = counted.With(outcome.Action);
        if (outcome is { Failure: { } failure, IsKnownFailure: false })
        {
            TellFailure(failure.Message, print);
        }

        if (outcome.Action == TargetAction.Processed && run.Total <= SmallBatch)
        {
            if (mentionSuccess)
            {
                print(TerminalText.Escape($"[{Progress.Finished}/{Progress.Total}] {outcome.Name}"));
            }

            foreach (var warning in run.Total <= MostWarnedOf ? happened.Warnings : [])
            {
                print(TerminalText.Escape($"warning: {outcome.Name}: {warning}"));
            }
        }
    }
}
