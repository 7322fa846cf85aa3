using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Pipeline.Host.Cli;

/// <summary>Finds what is wrong with a parsed command line.</summary>
internal static class UsageErrors
{
    public static IReadOnlyList<string> Find(ParseResult parsed)
    {
        if (parsed.Action is HelpAction)
        {
            return [];
        }

        // Left alone, the parser would take a mistyped option for an input file or for another option's value.
        var command = (CliCommand)parsed.CommandResult.Command;
        var errors = new List<string>();
        foreach (var token in parsed.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
            {
                break;
            }

            if (token.Type == TokenType.Argument && LooksLikeOption(token.Value))
            {
                var name = token.Value.Split('=')[0];
                var known = command.Options.Select(option => option.Name).Append("--help");
                errors.Add($"There is no option '{name}'.{Spelling.Suggest(name, known)}");
            }
        }

        if (errors.Count > 0)
        {
            return errors;
        }

        if (command.Handler is null && !AsksForVersion(parsed))
        {
            var names = command.Subcommands.Select(subcommand => subcommand.Name).ToList();
            return parsed.UnmatchedTokens is [var word, ..]
                ? [$"There is no command '{word}'.{Spelling.Suggest(word, names)}"]
                : [$"Name a command: {string.Join(", ", names)}."];
        }

        foreach (var error in parsed.Errors)
        {
            errors.Add(error.Message);
        }

        return errors;
    }

    public static bool AsksForVersion(ParseResult parsed) =>
        parsed.CommandResult.Children.Any(child => child is OptionResult { Option: VersionOption, Implicit: false });

    // A negative number is a value. Word processors turn "--" into a dash, and people paste the result.
    private static bool LooksLikeOption(string word) =>
        word is ['-' or '–' or '—', var second, ..] && (second == '-' || char.IsLetter(second));
}
