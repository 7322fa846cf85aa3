using System.CommandLine;
using System.Globalization;
using Photometry.Core.Theory;
using Pipeline.Stages.Ingest.Text;
using Pipeline.Stages.Settings.Parsing;

namespace Pipeline.Host.StudyCases;

/// <summary>The flags of a Monte Carlo run.</summary>
internal static class TrialFlags
{
    private const double MostTrials = 1e12;

    public static FlagGroup<MonteCarlo> AddTo(Command command, string trialsDescription, int fewest) => new FlagGroup<MonteCarlo>(command)
        .Add("--trials", "N", trialsDescription, (run, text) => run with { Trials = Trials(text, fewest) })
        .Add("--seed", "N", "A seed gives the same result for any number of threads. Default: 1.", (run, text) => run with { Seed = Seed(text) })
        .Add("--jobs", "N", "Threads for the trials. Default: 0, one for each processor.", (run, text) =>
            SettingValues.Integer(text, 0, 1024) is > 0 and var threads ? run with { Threads = threads } : run);

    public static long Seed(string text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var seed)
            ? seed
            : throw new FormatException("Give a whole number of at most 18 digits.");

    private static long Trials(string text, int fewest) =>
        PlainNumber.Real(text) is { } trials && double.IsInteger(trials) && trials >= fewest
            && trials <= MostTrials
            ? (long)trials
            : throw new FormatException($"Give a whole number from {fewest} to 1e12, such as 100000 or 1e6.");
}
