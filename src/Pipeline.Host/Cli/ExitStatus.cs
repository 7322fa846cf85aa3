namespace Pipeline.Host.Cli;

/// <summary>The process's exit status. Scripts rely on these numbers.</summary>
internal enum ExitStatus
{
    /// <summary>Everything asked for was done.</summary>
    Done = 0,

    /// <summary>Some of the work failed.</summary>
    Failed = 1,

    /// <summary>The command line or a file of settings cannot be used, so nothing was done.</summary>
    BadUsage = 2,

    /// <summary>Stopped by Ctrl-C or SIGTERM before the work was done.</summary>
    Interrupted = 130,
}
