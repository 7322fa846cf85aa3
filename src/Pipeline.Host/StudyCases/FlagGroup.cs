using System.CommandLine;
using Pipeline.Host.Configuration;

namespace Pipeline.Host.StudyCases;

/// <summary>Flags that each change one part of a record. Groups on one command may share a flag; the first describes it.</summary>
internal sealed class FlagGroup<T>(Command command)
{
    private readonly List<(Option Option, Func<T, string, T> Apply)> flags = [];

    public IEnumerable<string> Names => flags.Select(flag => flag.Option.Name);

    /// <summary>Adds a flag. <paramref name="apply"/> may throw a <see cref="FormatException"/> that says what would do.</summary>
    public FlagGroup<T> Add(string name, string hint, string description, Func<T, string, T> apply, bool repeats = false)
    {
        if (command.Options.FirstOrDefault(known => known.Name == name) is not { } option)
        {
            option = repeats ? new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore } : new Option<string>(name);
            option.HelpName = hint;
            option.Description = description;
            command.Options.Add(option);
        }

        flags.Add((option, apply));
        return this;
    }

    /// <summary>The record with the given flags applied, in the order in which they were added. Repeats are joined by ';'.</summary>
    public T Apply(ParseResult parsed, T value)
    {
        foreach (var (option, apply) in flags)
        {
            if (parsed.GetResult(option) is { Implicit: false } given)
            {
                value = SettingFlags.Parse(option, string.Join(';', given.Tokens.Select(token => token.Value)), text => apply(value, text));
            }
        }

        return value;
    }
}
