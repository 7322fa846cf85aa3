using System.CommandLine;
using System.CommandLine.Help;
using Pipeline.Host.Cli;
using Pipeline.Host.Commands.Bounds;
using Pipeline.Host.Commands.Fetch;
using Pipeline.Host.Commands.Find;
using Pipeline.Host.Commands.Merge;
using Pipeline.Host.Commands.Report;
using Pipeline.Host.Commands.Run;
using Pipeline.Host.Commands.Simulate;
using Pipeline.Host.Commands.Status;
using Pipeline.Host.Commands.Submit;

namespace Pipeline.Host;

/// <summary>The <c>jointphot</c> command and its subcommands.</summary>
internal static class Application
{
    private const string Description = "Turns TESS target pixel files into light curves by fitting the PRF to each star, its neighbours and the sky together.";

    // In the order that --help lists them. Only the one that is called is built, to keep start-up short.
    private static readonly (string Name, Func<CliCommand> Create)[] Commands =
    [
        ("run", RunCommand.Create),
        ("fetch", FetchCommand.Create),
        ("bounds", BoundsCommand.Create),
        ("simulate", SimulateCommand.Create),
        ("report", ReportCommand.Create),
        ("status", StatusCommand.Create),
        ("find", FindCommand.Create),
        ("submit", SubmitCommand.Create),
        ("merge", MergeCommand.Create),
    ];

    /// <summary>Runs one command line. Whatever goes wrong becomes a message and an exit status.</summary>
    public static ExitStatus Run(IReadOnlyList<string> arguments, CliContext context) =>
        ErrorMessages.Guard(context, () => Dispatcher.Invoke(Parse(arguments is ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments), context));

    /// <summary>Parses a command line without running it. <see cref="UsageErrors.Find"/> lists what is wrong with it.</summary>
    public static ParseResult Parse(IReadOnlyList<string> arguments)
    {
        var root = new CliCommand("jointphot", Description, "jointphot run data-samples --prf data-samples/prf --out out/sample")
        {
            new HelpOption(),
            new VersionOption(),
        };
        var called = arguments.Count > 0 ? Array.FindIndex(Commands, command => command.Name == arguments[0]) : -1;
        for (var i = 0; i < Commands.Length; i++)
        {
            if (called < 0 || called == i)
            {
                root.Add(Commands[i].Create());
            }
        }

        return root.Parse(arguments, new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null });
    }
}
