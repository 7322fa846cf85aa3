using System.CommandLine;
using System.Text;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Host.StudyCases;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Settings.Parsing;
using Pipeline.Stages.Studies.Sweeps;

namespace Pipeline.Host.Commands.Bounds;

/// <summary><c>jointphot bounds</c>: how precise can this star be?</summary>
internal sealed class BoundsCommand
{
    private const int SweepTrials = 10_000;

    private readonly Argument<string> file =
        new("FILE") { Arity = ArgumentArity.ZeroOrOne, Description = "A pixel file, whose target is used in place of a scenario." };
    private readonly Option<bool> fitPosition = new("--fit-position") { Description = "Also give the bounds when the star's position is fitted too." };
    private readonly Option<bool> json = new("--json") { Description = "Print the results as JSON." };
    private readonly ScenarioFlags scenarios;
    private readonly RealStarFlags stars;
    private readonly FlagGroup<MonteCarlo> trials;
    private readonly FlagGroup<string?> sweep;

    private BoundsCommand(CliCommand command)
    {
        command.Add(file);
        scenarios = new(command);
        stars = new(command);
        trials = TrialFlags.AddTo(
            command,
            $"Also bound the bias and variance of SWLS and ML, and measure them, on this many frames. With --sweep, {SweepTrials} by default.",
            SolverValidation.FewestTrials);
        sweep = new FlagGroup<string?>(command).Add("--sweep", "DIR", "Do that for every aperture, and write a CSV table and SVG plots there.", (_, text) =>
            SettingValues.Path(text));
        command.Add(fitPosition);
        command.Add(json);
    }

    public static CliCommand Create()
    {
        var command = new CliCommand(
            "bounds",
            "Give the best possible precision of a star's flux and sky, for one of the paper's scenarios, a pixel file or a magnitude.",
            "jointphot bounds --scenario baseline --flux 5000 --json",
            "jointphot bounds --magnitude 12 --cadence 120 --sky-rate 150",
            "jointphot bounds data-samples/simulated_tp.fits --prf data-samples/prf",
            "jointphot bounds --scenario 1d --sweep out/sweep");
        var bounds = new BoundsCommand(command);
        command.Handler = (parsed, context) => StudyCase.Possible(() => bounds.Run(parsed, context));
        return command;
    }

    private ExitStatus Run(ParseResult parsed, CliContext context)
    {
        var folder = sweep.Apply(parsed, null);
        var planned = trials.Apply(parsed, new(SweepTrials) { Cancellation = context.Cancellation });
        var run = folder is not null || parsed.Has("--trials") ? planned : null;
        var cases = Cases(parsed, context);
        if (folder is not null)
        {
            Directory.CreateDirectory(FolderArgument.Checked(folder));
        }

        var results = Array.ConvertAll(cases, star => Study(star, run, parsed.GetValue(fitPosition), folder is not null, context));
        CaseReport.Print(context.Output, parsed.GetValue(json), results);
        if (folder is not null)
        {
            WriteSweeps(folder, Array.ConvertAll(results, result => result.Sweep!));
            context.Error.WriteLine($"Wrote sweep.csv and its plots to {TerminalText.Escape(folder)}");
        }

        return ExitStatus.Done;
    }

    private StudyCase[] Cases(ParseResult parsed, CliContext context)
    {
        string[] common = [.. trials.Names, .. sweep.Names, fitPosition.Name, json.Name, "--aperture"];
        if (parsed.GetValue(file) is { } path)
        {
            parsed.AllowOnly("to a pixel file", [.. common, .. RealStarFlags.NamesWithFile]);
            return [stars.FromFile(path, scenarios.ApertureWidth(parsed), parsed, context)];
        }

        if (parsed.Has("--magnitude"))
        {
            parsed.AllowOnly("with --magnitude", [.. common, .. stars.NamesWithMagnitude]);
            return [stars.FromMagnitude(scenarios.ApertureWidth(parsed), parsed, context)];
        }

        parsed.AllowOnly("to a scenario, only to a real star (FILE or --magnitude)", [.. common, .. scenarios.Names, "--offline"]);
        return scenarios.Resolve(parsed, context);
    }

    private static BoundsResult Study(StudyCase star, MonteCarlo? run, bool withPosition, bool withSweep, CliContext context)
    {
        var result = new BoundsResult(star, withPosition ? CramerRaoBound.WithPosition(star.Source) : null, run, [], null);
        if (run is null)
        {
            return result;
        }

        var swept = withSweep ? ApertureSweep.Of(star.Name, star.Source, run) : null;
        var estimators = (swept?.Points[^1].Estimators ?? BoundedEstimator.Joint(star.Pixels, run)).ToList();
        if (withPosition && BoundedEstimator.WithPosition(star.Source, run) is { } moving)
        {
            estimators.Add(moving);
        }
        else if (withPosition)
        {
            context.ReportWarning("With the position fitted, only the Cramér-Rao bound is given: the bias and variance bounds need a Gaussian PRF aligned with the pixel grid.");
        }

        result = result with { Estimators = estimators, Sweep = swept };
        foreach (var warning in result.Warnings)
        {
            context.ReportWarning($"{star.Name}: {warning}");
        }

        return result;
    }

    private static void WriteSweeps(string folder, ApertureSweep[] sweeps)
    {
        AtomicFile.Write(Path.Combine(folder, "sweep.csv"), stream => ApertureSweep.WriteCsv(stream, sweeps));
        foreach (var (name, svg) in SweepPlots.Of(sweeps))
        {
            AtomicFile.Write(Path.Combine(folder, name), stream => stream.Write(Encoding.UTF8.GetBytes(svg)));
        }
    }
}
