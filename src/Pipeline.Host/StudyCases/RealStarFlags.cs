using System.CommandLine;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using static Pipeline.Stages.Settings.Parsing.SettingValues;

namespace Pipeline.Host.StudyCases;

/// <summary>The flags that describe a star as TESS sees it: by its pixel file, or by its magnitude.</summary>
internal sealed class RealStarFlags
{
    private static readonly string[] SharedSettings = ["--prf", "--sector", "--camera", "--ccd", "--offline", "--cache"];
    private static readonly string[] FileSettings = ["--model", "--live-time", "--read-noise", "--target-pixel"];

    private readonly FlagGroup<Plan> planned;
    private readonly SettingFlags settings;

    public RealStarFlags(Command command)
    {
        planned = new FlagGroup<Plan>(command)
            .Add("--magnitude", "T", "The star's TESS magnitude.", (p, text) =>
                p with { Scene = p.Scene with { Target = new(TessMagnitude.ToRate(Magnitude(text))) } })
            .Add("--cadence", "SECONDS", "With --magnitude: the cadence. Default: 120.", (p, text) =>
                p with { Scene = p.Scene with { CadenceSeconds = Cadence(text) } })
            .Add("--sky-rate", "RATE", "With --magnitude: the sky, in e-/s per pixel. Default: 100.", (p, text) =>
                p with { Scene = p.Scene with { Sky = new(SkyRate(text)) } })
            .Add("--ccd-position", "COLUMN,ROW", "With --magnitude: where on the CCD the star is. Default: its centre.", (p, text) =>
                p with { Position = OnCcd(text) });

        // In run, --sector also chooses targets from the archive, so its setting has no flag of its own.
        var known = KnownSettings.All.Select(setting => setting.Key == "facts.sector" ? setting with { Flag = "--sector", Hint = "N" } : setting);
        settings = new(command, SharedSettings.Concat(FileSettings).Select(flag => Describe(known.Single(setting => setting.Flag == flag))));
        planned
            .Add("--read-noise", "", "", (p, text) => p with { Scene = p.Scene with { ReadNoise = ScenarioFlags.ReadNoise(text) } })
            .Add("--pixels", "", "", (p, text) => p with { Side = Integer(text, 1, ScenarioFlags.LargestSide) })
            .Add("--dither", "", "", (p, text) => p with { Dither = ScenarioFlags.Dither(text) })
            .Add("--fwhm-pixels", "", "", (p, text) => p with { Scene = p.Scene with { Prf = GaussianPrf.FromFwhm(ScenarioFlags.FwhmPixels(text)) } });
    }

    public static IEnumerable<string> NamesWithFile => [.. SharedSettings, .. FileSettings, "--config"];

    public IEnumerable<string> NamesWithMagnitude => [.. SharedSettings, .. planned.Names, "--config"];

    public static double Magnitude(string text) => Number(text, -2, 25, "magnitudes");

    public static double Cadence(string text) => Number(text, 20, 86_400, "seconds");

    public static double SkyRate(string text) => Number(text, 0, 1e5, "e-/s");

    /// <summary>The star as <c>run</c> measures it: its median flux, sky and position, alone on a flat sky.</summary>
    public StudyCase FromFile(string path, int? apertureWidth, ParseResult parsed, CliContext context)
    {
        var options = settings.Resolve(parsed, context);
        using var file = PixelFileReader.Read(path, options.Pipeline.Facts, missionSky: options.Pipeline.Aperture.Annulus == AnnulusChoice.Spoc);
        var mission = options.Pipeline.Prf == PrfKind.Mission ? MissionPrf.At(FieldPlace.Of(file), options, context) : null;
        var name = System.IO.Path.GetFileName(path);
        var inputs = new TargetInputs(file, mission?.Prf, null, null, new(SoftwareVersion.Full, name, mission?.Description ?? "", null, null));
        var result = TargetPipeline.Process(inputs, options.Pipeline);
        foreach (var warning in result.Warnings)
        {
            context.ReportWarning($"{path}: {warning}");
        }

        var figures = result.Figures;
        var noise = result.Noise;
        if (result.Fit.Diagnostics.Saturated || !(figures.Flux > 0))
        {
            throw new InputException(
                ProblemKind.Unmeasurable,
                path,
                result.Fit.Diagnostics.Saturated
                    ? "its star is saturated, so its pixels do not follow the model that the bound assumes"
                    : "its fitted flux is not above zero",
                "Use --magnitude for the bound on an ideal star of its brightness.");
        }

        var prf = mission?.Prf ?? (IPixelResponse)Gaussian(file, result);
        var sky = Math.Max(figures.Sky, 0);
        return new(name, new(prf, result.Shape, result.Fit.Stars[0].Position, figures.Flux * noise.LiveSeconds, noise.Counts(sky)), apertureWidth)
        {
            Star = new(result.CadenceDays * TimeSpan.SecondsPerDay, noise.LiveSeconds, sky, result.Provenance.Prf, figures.PointNoise),
        };
    }

    /// <summary>The star has the mission's PRF if any flag says where to find it or which to take, and else a Gaussian.</summary>
    public StudyCase FromMagnitude(int? apertureWidth, ParseResult parsed, CliContext context)
    {
        var options = settings.Resolve(parsed, context);
        var plan = planned.Apply(parsed, new(new() { Prf = FittedGaussian.Nominal }));
        var scene = plan.Scene;
        var facts = options.Pipeline.Facts;
        var prf = scene.Prf;
        var description = $"Gaussian of FWHM {((GaussianPrf)scene.Prf).SigmaX * GaussianPrf.FwhmPerSigma:G4} px";
        if (options.Pipeline.Prf == PrfKind.Mission
            && (options.PrfFolder is not null || facts.Sector is not null || facts.Detector is not null || plan.Position is not null))
        {
            (prf, description) = parsed.Has("--fwhm-pixels")
                ? throw new UsageException("--fwhm-pixels does not apply to the mission's PRF. Leave it out, or give --prf gaussian.")
                : MissionPrf.At(MissionPrf.Place(options, plan.Position ?? FieldPlace.CcdCentre), options, context);
        }

        var noise = scene.Noise;
        var rate = scene.Target.Rate;
        var position = new StampPosition((plan.Side / 2) + plan.Dither, plan.Side / 2);
        var source = new PointSource(prf, new(plan.Side, plan.Side), position, rate * noise.LiveSeconds, noise.Counts(scene.Sky.Rate));
        if (!source.Shape.Contains(source.Position))
        {
            throw new UsageException($"A dither of {plan.Dither} pixels puts the star off the stamp.");
        }

        var star = new StudyCase($"T = {TessMagnitude.FromRate(rate):G6}", source, apertureWidth)
        {
            Star = new(scene.CadenceSeconds, noise.LiveSeconds, scene.Sky.Rate, description),
        };
        if ((rate * star.Pixels.Shares.ToArray().Max()) + scene.Sky.Rate > SaturationMap.Level)
        {
            context.ReportWarning("This star saturates TESS's pixels. The bound is that of a detector which does not saturate.");
        }

        return star;
    }

    // The result only describes its Gaussian, so the same fit is made again.
    private static GaussianPrf Gaussian(PixelFile file, TargetResult result)
    {
        var image = result.Fit.MedianImage.ToArray();
        var selection = CadenceSelector.Select(file, result.Settings.QualityMask);
        var input =
            new FitInput(file, selection, FittedGaussian.Nominal, null, result.Settings, image, SaturationMap.Of(result.Shape, image, file.Target).Spoiled);
        return FittedGaussian.Of(input.UsableImage()).Value.Prf;
    }

    private static CcdPosition OnCcd(string text) => text.Split(',') is [var column, var row]
        ? new(Number(column, 45, 2092, "columns"), Number(row, 1, 2048, "rows"))
        : throw new FormatException("Give a one-based column and row of the full frame, such as 1069,1025.");

    private static Setting Describe(Setting setting) => setting.Flag switch
    {
        "--prf" => setting with
        {
            Description = "A real star's PRF: the folder of mission templates, or a Gaussian. Default: the cache, filled from the archive; "
                + "with --magnitude and no sector or CCD, a Gaussian.",
        },
        "--sector" or "--camera" or "--ccd" => setting with { Description = "Chooses the mission's PRF, with --magnitude or for a file whose header lacks it." },
        "--model" or "--live-time" or "--target-pixel" => setting with { Description = $"With FILE: as for run. {setting.Description}" },
        _ => setting,
    };

    private sealed record Plan(StampScene Scene, int Side = 11, double Dither = 0, CcdPosition? Position = null);
}
