using System.CommandLine;
using System.CommandLine.Parsing;
using Pipeline.Host.Cli;

namespace Pipeline.Host.StudyCases;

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
