namespace Pipeline.Host.Cli;

/// <summary>What a command may use of the process around it. Commands never touch <see cref="Console"/>.</summary>
/// <param name="Output">For results.</param>
/// <param name="Error">For progress, warnings and errors.</param>
internal sealed record CliContext(TextWriter Output, TextWriter Error)
{
    public bool ErrorIsTerminal { get; init; }

    /// <summary>Cancelled by Ctrl-C or SIGTERM.</summary>
    public CancellationToken Cancellation { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    public void ReportError(string message) => Error.WriteLine($"error: {TerminalText.Escape(message)}");

    public void ReportNote(string message) => Error.WriteLine($"note: {TerminalText.Escape(message)}");

    public void ReportWarning(string message) => Error.WriteLine($"warning: {TerminalText.Escape(message)}");
}
