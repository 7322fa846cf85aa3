using System.CommandLine;

namespace Pipeline.Host.Cli;

/// <summary>A command whose <c>--help</c> ends with examples.</summary>
internal sealed class CliCommand : Command
{
    /// <param name="name">As typed.</param>
    /// <param name="description">One sentence for <c>--help</c>.</param>
    /// <param name="examples">Whole command lines, starting with "jointphot". A test parses each.</param>
    public CliCommand(string name, string description, params string[] examples)
        : base(name, description) => Examples = examples;

    public IReadOnlyList<string> Examples { get; }

    /// <summary>Does the work. Null for a command that only groups others. It may throw: see <see cref="ErrorMessages"/>.</summary>
    public Func<ParseResult, CliContext, ExitStatus>? Handler { get; set; }
}
