using System.CommandLine;
using System.Text.RegularExpressions;
using Pipeline.Host.Cli;

namespace Pipeline.Host.Commands.Submit;

/// <summary>The options of <c>submit</c> that say what to ask of the cluster.</summary>
internal sealed class ClusterOptions
{
    /// <summary>Enough to finish a sector in minutes; more would spend their time waiting in the queue.</summary>
    private const int UsualTasks = 50;

    private readonly Option<string> partition = new("--partition") { HelpName = "NAME", Description = "The partition. Default: the cluster's." };
    private readonly Option<string> account = new("--account") { HelpName = "NAME", Description = "The account to charge. Default: yours." };
    private readonly Option<string> time = new("--time") { HelpName = "LIMIT", Description = "Each task's time limit, as MINUTES, HH:MM:SS or D-HH:MM:SS. Default: the partition's." };
    private readonly Option<string> memory = new("--memory", "--mem") { HelpName = "SIZE", Description = "Each task's memory, such as 500M or 2G. Default: the partition's." };
    private readonly Option<int?> tasks = new("--tasks") { HelpName = "N", Description = $"Split the work into at most this many tasks. Default: {UsualTasks}." };
    private readonly Option<int?> running = new("--max-running") { HelpName = "N", Description = "Run at most this many tasks at once. Default: all, or a few if they download." };

    public ClusterOptions(Command command)
    {
        foreach (var option in new Option[] { partition, account, time, memory, tasks, running })
        {
            command.Add(option);
        }
    }

    /// <summary>The options for sbatch.</summary>
    public List<string> Resources(ParseResult parsed) =>
    [
        .. Checked(parsed, partition, "--partition", @"[\w.+,-]+", "Give its name, as sinfo lists it."),
        .. Checked(parsed, account, "--account", @"[\w.+@:/-]+", "Give its name."),
        .. Checked(parsed, time, "--time", "([0-9]+-)?[0-9]+(:[0-9]+){0,2}", "Give MINUTES, HH:MM:SS or D-HH:MM:SS."),
        .. Checked(parsed, memory, "--mem", "[0-9]+([KMGT]B?)?", "Give a whole number and a unit, such as 500M or 2G."),
    ];

    public int Tasks(ParseResult parsed) => Positive(parsed, tasks) ?? UsualTasks;

    public int? MostRunning(ParseResult parsed) => Positive(parsed, running);

    private static int? Positive(ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is var value && value < 1 ? throw new UsageException($"{option.Name} cannot be {value}. Give 1 or more.") : value;

    private static string[] Checked(ParseResult parsed, Option<string> option, string slurmName, string pattern, string remedy) => parsed.GetValue(option) switch
    {
        null => [],
        var value when Regex.IsMatch(value, $@"\A{pattern}\z", RegexOptions.IgnoreCase) => [$"{slurmName}={value}"],
        var value => throw UsageException.BadValue(option.Name, value, remedy),
    };
}
