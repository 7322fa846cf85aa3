using System.CommandLine;
using System.CommandLine.Parsing;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages.Text;

namespace Pipeline.Host.Theory;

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
            (option.HelpName, option.Description) = (hint, description);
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

/// <summary>Which flags were typed. A command with several uses refuses a flag that its present use would ignore.</summary>
internal static class GivenFlags
{
    public static bool Has(this ParseResult parsed, string name) => Of(parsed).Contains(name);

    /// <summary>Refuses any flag but the allowed ones. <paramref name="use"/> follows "does not apply", as in "to a scenario".</summary>
    public static void AllowOnly(this ParseResult parsed, string use, IEnumerable<string> allowed)
    {
        if (Of(parsed).Except(allowed).FirstOrDefault() is { } stray)
        {
            throw new UsageException($"{stray} does not apply {use}. See --help for the flags that go together.");
        }
    }

    private static IEnumerable<string> Of(ParseResult parsed) =>
        parsed.CommandResult.Children.OfType<OptionResult>().Where(result => !result.Implicit).Select(result => result.Option.Name);
}
