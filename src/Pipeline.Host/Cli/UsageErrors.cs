using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace Pipeline.Host.Cli;

/// <summary>Finds what is wrong with a parsed command line.</summary>
internal static class UsageErrors
{
    // What other programs, and our other commands, call these.
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["threads"] = "--jobs",
        ["workers"] = "--jobs",
        ["overwrite"] = "--force",
        ["ra"] = "--cutout RA,DEC",
        ["dec"] = "--cutout RA,DEC",
        ["name"] = "--target",
        ["object"] = "--target",
        ["no-catalog"] = "--catalog none",
        ["no-reference"] = "--reference none",
        ["o"] = "--out",
        ["c"] = "--config",
    };

    public static IReadOnlyList<string> Find(ParseResult parsed)
    {
        if (parsed.Action is HelpAction)
        {
            return [];
        }

        var command = (CliCommand)parsed.CommandResult.Command;
        var tokens = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).ToList();
        if (command.Handler is null && !AsksForVersion(parsed))
        {
            return [WithoutCommand(command, tokens)];
        }

        // Left alone, the parser would take a mistyped option, or the rest of a value, for an input file or another option's value.
        List<string> errors = [.. OptionNames(tokens).Select(name => UnknownOption(command, name)), .. SplitValues(command, tokens)];
        return errors.Count > 0 ? errors : [.. parsed.Errors.Select(error => error.Message)];
    }

    public static bool AsksForVersion(ParseResult parsed) =>
        parsed.CommandResult.Children.Any(child => child is OptionResult { Option: VersionOption, Implicit: false });

    private static string WithoutCommand(CliCommand root, List<Token> tokens)
    {
        var names = root.Subcommands.Select(subcommand => subcommand.Name).ToList();
        var choice = $"Name a command: {string.Join(", ", names)}.";
        if (tokens is not [{ Value: var first }, ..])
        {
            return choice;
        }

        var isOption = LooksLikeOption(first);
        if (!isOption && !Path.Exists(first) && Spelling.Likely(first, names) is { } meant)
        {
            return $"There is no command '{first}'. Did you mean '{meant}'?";
        }

        var options = OptionNames(tokens).ToList();
        var isInput = Path.Exists(first) || first.AsSpan().ContainsAny("./\\*");
        var fitting = root.Subcommands.MaxBy(command => options.Count(name => Has(command, name)))!;
        var fits = options.Exists(name => Has(fitting, name));
        if (isInput || (isOption && fits))
        {
            return $"The command is missing. Did you mean: jointphot {fitting.Name} {Shell.Join(tokens.Select(token => token.Value))}";
        }

        return isOption ? UnknownOption(root, options[0])
            : fits ? $"There is no command '{first}'. Put a command first, such as '{fitting.Name}'."
            : $"There is no command '{first}'. {choice}";
    }

    private static string UnknownOption(Command command, string name)
    {
        if (Has(command, name))
        {
            return $"{name} must come after the command, as in 'jointphot {command.Name} {name}'.";
        }

        // The dashes would count as two letters that every option shares.
        var bare = name.TrimStart('-', '–', '—');
        var meant = Synonyms.GetValueOrDefault(bare) is { } synonym && Has(command, synonym.Split(' ')[0]) ? synonym
            : Spelling.Likely(bare, command.Options.Select(option => option.Name[2..]).Append("help")) is { } near ? $"--{near}"
            : null;
        return $"There is no option '{name}'.{(meant is null ? "" : $" Did you mean '{meant}'?")}";
    }

    /// <summary>Finds values that were typed as several words, such as --cutout 130.05 -52.92 and --target pi Men.</summary>
    private static IEnumerable<string> SplitValues(Command command, List<Token> tokens)
    {
        for (var i = 0; i < tokens.Count - 2; i++)
        {
            var option = tokens[i].Type == TokenType.Option ? command.Options.FirstOrDefault(known => known.Name == tokens[i].Value) : null;
            var isName = option is { Name: "--target", HelpName: "NAME" };
            var separator = option?.HelpName?.FirstOrDefault(letter => letter is ',' or ':') ?? default;
            if ((!isName && separator == default) || tokens[i + 1].Type != TokenType.Argument)
            {
                continue;
            }

            var rest = tokens.Skip(i + 2).TakeWhile(token => token.Type == TokenType.Argument && !Path.Exists(token.Value) && (isName ? IsWord(token.Value) : IsNumeric(token.Value)));
            string[] words = [tokens[i + 1].Value, .. rest.Select(token => token.Value)];
            if (words.Length > 1)
            {
                yield return $"{option!.Name} takes its value as one word. Write: {option.Name} {Shell.Quote(isName ? string.Join(' ', words) : Joined(option, words, separator))}";
            }
        }
    }

    private static string Joined(Option option, string[] words, char separator)
    {
        var parts = words.Select(word => word.Trim(separator)).Where(word => word.Length > 0).ToArray();
        return option.Name == "--cutout" && parts.Length == 6 ? $"{string.Join(':', parts[..3])},{string.Join(':', parts[3..])}"
            : string.Join(separator == ':' && words[0].Trim(':').Contains(':', StringComparison.Ordinal) ? ',' : separator, parts);
    }

    private static IEnumerable<string> OptionNames(List<Token> tokens) =>
        tokens.Where(token => token.Type == TokenType.Argument && LooksLikeOption(token.Value)).Select(token => token.Value.Split('=')[0]);

    private static bool Has(Command command, string name) => command.Options.Any(option => option.Name == name);

    private static bool IsWord(string word) => !LooksLikeOption(word) && !word.AsSpan().ContainsAny("/\\") && !word.Contains(".fit", StringComparison.OrdinalIgnoreCase);

    private static bool IsNumeric(string word) =>
        word.Length > 0 && !char.IsLetter(word[0]) && word.All(letter => char.IsAsciiDigit(letter) || "+-\u2212.,:hdms°'\"".Contains(letter)) && !LooksLikeOption(word);

    // A negative number is a value. Word processors turn "--" into a dash, and people paste the result.
    private static bool LooksLikeOption(string word) =>
        word is ['-' or '–' or '—', var second, ..] && (second == '-' || char.IsLetter(second));
}
