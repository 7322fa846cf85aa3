using System.CommandLine;
using Pipeline.Host.Cli;
using Pipeline.Stages.Settings.Parsing;

namespace Pipeline.Host.Configuration;

/// <summary>Gives a command <c>--config</c> and the flags of some settings, and works out the settings in force.</summary>
internal sealed class SettingFlags
{
    private readonly Option<string> config = new("--config") { HelpName = "FILE", Description = "A TOML file of settings. Flags override it." };
    private readonly List<(Setting Setting, Option Option)> flags = [];

    public SettingFlags(Command command, IEnumerable<Setting> settings)
    {
        command.Options.Add(config);
        foreach (var setting in settings)
        {
            if (setting.Flag is not { } name)
            {
                continue;
            }

            Option option = setting.Form switch
            {
                SettingForm.Switch => new Option<bool>(name),
                SettingForm.List => new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore },
                _ => new Option<string>(name),
            };
            option.HelpName = setting.Hint;
            option.Description = setting.Description;
            if (name.Contains("neighbour", StringComparison.Ordinal))
            {
                option.Aliases.Add(name.Replace("neighbour", "neighbor", StringComparison.Ordinal));
            }

            command.Options.Add(option);
            flags.Add((setting, option));
        }
    }

    /// <summary>Parses a flag's value. If that fails, the user is told which flag it was.</summary>
    public static T Parse<T>(Option option, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException error)
        {
            throw UsageException.BadValue(option.Name, text, error.Message, error);
        }
    }

    /// <summary>The defaults, overridden in turn by the config file, the environment and the flags.</summary>
    public RunOptions Resolve(ParseResult parsed, CliContext context)
    {
        var options = parsed.GetValue(config) is { } path ? ConfigFile.Apply(path, new RunOptions()) : new RunOptions();
        options = options with { Archive = options.Archive.WithEnvironment(context.Variable) };
        foreach (var (setting, option) in flags)
        {
            if (parsed.GetResult(option) is not { Implicit: false } given)
            {
                continue;
            }

            var text = option is Option<bool> toggle
                ? (parsed.GetValue(toggle) != option.Name.StartsWith("--no-", StringComparison.Ordinal)).ToString()
                : string.Join(Setting.ItemSeparator, given.Tokens.Select(token => token.Value));
            options = Parse(option, text, value => setting.Apply(options, setting.WordIn(value) ?? value));
        }

        if (SettingKeys.HasHalfADetector(options.Pipeline))
        {
            throw new UsageException("The camera and the CCD go together. Give both --camera and --ccd, or neither.");
        }

        return options with { Archive = options.Archive.Validated() };
    }
}
