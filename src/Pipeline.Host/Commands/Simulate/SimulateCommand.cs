using System.CommandLine;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Host.StudyCases;
using Pipeline.Stages.Settings.Parsing;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Host.Commands.Simulate;

/// <summary><c>jointphot simulate</c>: compares the estimators by Monte Carlo, or writes a pixel file with known truth.</summary>
internal sealed class SimulateCommand
{
    private const int DefaultTrials = 100_000;

    private readonly Option<bool> json = new("--json") { Description = "Print the results as JSON." };
    private readonly ScenarioFlags scenarios;
    private readonly FlagGroup<MonteCarlo> trials;
    private readonly FlagGroup<string?> folder;
    private readonly SampleFlags sample;

    private SimulateCommand(CliCommand command)
    {
        scenarios = new(command);
        trials = TrialFlags.AddTo(command, $"The number of frames of each scenario. Default: {DefaultTrials}.", fewest: 2);
        folder = new FlagGroup<string?>(command).Add(
            "--out", "DIR", "Instead of comparing estimators, write a pixel file there, with its light curve, PRF templates and truth.",
            (_, text) => FolderArgument.Checked(SettingValues.Path(text)));
        sample = new(command);
        command.Add(json);
    }

    public static CliCommand Create()
    {
        var command = new CliCommand(
            "simulate",
            "Compare the estimators on simulated frames, or write a simulated target pixel file.",
            "jointphot simulate --scenario tess --trials 1000000 --seed 1",
            "jointphot simulate --out out/simulated --magnitude 12 --transit 0.01,3.2,0.1 --neighbour 1.5,0,11",
            "jointphot simulate --out out/three-sectors --sectors 3 --days 4");
        var simulate = new SimulateCommand(command);
        command.Handler = (parsed, context) =>
            simulate.folder.Apply(parsed, null) is { } path
                ? simulate.WriteFiles(new(path), parsed, context)
                : StudyCase.Possible(() => simulate.Compare(parsed, context));
        return command;
    }

    private ExitStatus Compare(ParseResult parsed, CliContext context)
    {
        parsed.AllowOnly("to the comparison of estimators, only to a pixel file (--out)", [.. scenarios.Names, .. trials.Names, json.Name]);
        var run = trials.Apply(parsed, new(DefaultTrials) { Cancellation = context.Cancellation });
        var comparisons = Array.ConvertAll(scenarios.Resolve(parsed, context), star => EstimatorComparison.Of(star, run, context));
        CaseReport.Print(context.Output, parsed.GetValue(json), comparisons);
        return ExitStatus.Done;
    }

    private ExitStatus WriteFiles(SimulatedSet set, ParseResult parsed, CliContext context)
    {
        parsed.AllowOnly("to a pixel file (--out), only to the comparison of estimators", [.. sample.Names, .. folder.Names, json.Name]);
        var recipe = sample.Resolve(parsed);
        set = set with { IsField = recipe.FieldStars > 0 };
        SimulatedSet[] sectors = [.. Enumerable.Range(set.Sector, recipe.Sectors).Select(sector => set with { Sector = sector })];
        foreach (var (index, sector) in sectors.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            sector.Write(recipe.ToScene(index));
        }

        var pixelFiles = Array.ConvertAll(sectors, sector => sector.PixelFile);
        var firstTransit = SimulatedPixels.StartTime + recipe.FirstTransitDays;
        string[] mask = recipe.TransitDepth > 0
            ? ["--mask-transit", $"{recipe.TransitPeriodDays:G12},{firstTransit:G12},{recipe.TransitDurationDays:G12}"]
            : [];
        string[] field = ["--catalog", set.Stars, "--all-stars", "16"];
        string[] words = ["run", .. pixelFiles, "--prf", set.PrfFolder, "--out", Path.Combine(set.Folder, "out"), .. set.IsField ? field : mask];
        var next = $"jointphot {Shell.Join(words)}";
        if (parsed.GetValue(json))
        {
            JsonOutput.Write(context.Output, writer =>
            {
                writer.WriteString("pixel_file", set.PixelFile);
                writer.WriteString("reference", set.IsField ? null : set.Reference);
                writer.WriteString("prf", set.PrfFolder);
                writer.WriteString("truth", set.IsField ? null : set.Truth);
                writer.WriteString("stars", set.Stars);
                writer.WriteString("run", next);
                writer.WriteNumber("cadences", recipe.Cadences);
                writer.WriteNumber("seed", recipe.Seed);
                writer.WriteStartArray("pixel_files");
                Array.ForEach(pixelFiles, writer.WriteStringValue);
                writer.WriteEndArray();
            });
        }
        else
        {
            var where = sectors.Length > 1 ? $"each of {sectors.Length} pixel files in {set.Folder}" : set.PixelFile;
            var beside = set.IsField ? "its catalogue and PRF templates" : "a reference curve, PRF templates and the truth";
            context.Output.WriteLine(TerminalText.Escape($"Wrote {recipe.Cadences} simulated frames to {where}, with {beside} beside it. Try:"));
            context.Output.WriteLine($"  {next}");
        }

        return ExitStatus.Done;
    }
}
