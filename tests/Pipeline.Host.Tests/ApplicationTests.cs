using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Pipeline.Host.Cli;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests;

public sealed class ApplicationTests
{
    [Fact]
    public void Version_AsAProcess_GoesToStandardOutput()
    {
        var result = CliProcess.Run(Repository.Root, "--version").Expect(0);

        Assert.Matches(@"^\d+\.\d+\.\d+(\+[0-9a-f]+)?\s*$", result.Output);
        Assert.Empty(result.Error);
    }

    [Theory]
    [InlineData("Name a command")]
    [InlineData("There is no command 'dance'", "dance")]
    [InlineData("Did you mean '--version'?", "--verison")]
    public void BadUsage_IsExplainedOnStandardError(string expected, params string[] arguments)
    {
        var result = CommandLine.Run(arguments).Expect(2);

        Assert.Contains(expected, result.Error, StringComparison.Ordinal);
        Assert.Empty(result.Output);
    }

    [Fact]
    public void HelpAsAWord_IsTheSameAsTheFlag()
    {
        Assert.Equal(CommandLine.Run("--help").Output, CommandLine.Run("help").Expect(0).Output);
        Assert.Equal(CommandLine.Run("run", "--help").Output, CommandLine.Run("help", "run").Expect(0).Output);
    }

    [Fact]
    public void Help_OfEveryCommand_EndsWithExamplesThatParse()
    {
        Assert.Contains("Example:\n  jointphot run", CommandLine.Run("--help").Expect(0).Output, StringComparison.Ordinal);
        foreach (var command in Application.Parse([]).CommandResult.Command.Subcommands.Cast<CliCommand>())
        {
            Assert.EndsWith($"  {command.Examples[^1]}\n", CommandLine.Run(command.Name, "--help").Expect(0).Output, StringComparison.Ordinal);
            foreach (var example in command.Examples)
            {
                Assert.Empty(UsageErrors.Find(Application.Parse([.. CommandLineParser.SplitCommandLine(example).Skip(1)])));
            }
        }
    }

    [Fact]
    public void Manual_NamesEveryFlagOfEveryCommand_AndNoOther()
    {
        var manual = File.ReadAllText(Repository.PathOf("docs/commands.md"));
        var root = Application.Parse([]).CommandResult.Command;

        Assert.Equal(
            root.Subcommands.Append(root).SelectMany(command => command.Options).Select(option => option.Name).Distinct().Order(),
            Regex.Matches(manual, "--[a-z][a-z-]*").Select(flag => flag.Value).Distinct().Order());
    }
}
