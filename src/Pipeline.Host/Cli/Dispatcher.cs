using System.CommandLine;
using System.CommandLine.Help;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Cli;

/// <summary>Takes a parsed command line to its help, its usage errors or its handler.</summary>
internal static class Dispatcher
{
    public static ExitStatus Invoke(ParseResult parsed, CliContext context)
    {
        var command = (CliCommand)parsed.CommandResult.Command;
        if (parsed.Action is HelpAction)
        {
            parsed.Invoke(new InvocationConfiguration { Output = context.Output, Error = context.Error });
            context.Output.WriteLine(command.Examples.Count == 1 ? "Example:" : "Examples:");
            foreach (var example in command.Examples)
            {
                context.Output.WriteLine($"  {example}");
            }

            return ExitStatus.Done;
        }

        var errors = UsageErrors.Find(parsed);
        if (errors.Count > 0)
        {
            foreach (var error in errors)
            {
                context.ReportError(error);
            }

            context.Error.WriteLine($"See '{FullName(command)} --help'.");
            return ExitStatus.BadUsage;
        }

        if (UsageErrors.AsksForVersion(parsed))
        {
            context.Output.WriteLine(SoftwareVersion.Full);
            return ExitStatus.Done;
        }

        return command.Handler!(parsed, context);
    }

    private static string FullName(Symbol command) =>
        command.Parents.FirstOrDefault() is { } parent ? $"{FullName(parent)} {command.Name}" : command.Name;
}
