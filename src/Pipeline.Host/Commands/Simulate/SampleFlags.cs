using System.CommandLine;
using Pipeline.Host.Cli;
using Pipeline.Host.StudyCases;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Settings.Parsing.SettingValues;

namespace Pipeline.Host.Commands.Simulate;

/// <summary>The flags that describe a simulated pixel file.</summary>
internal sealed class SampleFlags(Command command)
{
    // Five images a frame are held in memory, so this many pixel values take about 600 MB.
    private const long MostValues = 25_000_000;
    private const int MostSectors = 40;

    private static readonly SampleRecipe Usual = new();

    private readonly FlagGroup<SampleRecipe> flags = new FlagGroup<SampleRecipe>(command)
        .Add("--magnitude", "T", Help("the star's TESS magnitude", Usual.Magnitude), (r, text) => r with { Magnitude = RealStarFlags.Magnitude(text) })
        .Add("--cadence", "SECONDS", Help("the cadence", Usual.CadenceSeconds), (r, text) => r with { CadenceSeconds = RealStarFlags.Cadence(text) })
        .Add("--days", "DAYS", Help("the time observed, without the gap", Usual.Days), (r, text) => r with { Days = Number(text, 0.0001, 1000, "days") })
        .Add("--gap", "DAYS", Help("the gap in the middle", Usual.GapDays), (r, text) => r with { GapDays = Number(text, 0, 1000, "days") })
        .Add("--transit", "DEPTH,PERIOD,DURATION|none",
            Help("the star's transits: fractional depth, then days", $"{Usual.TransitDepth},{Usual.TransitPeriodDays},{Usual.TransitDurationDays}"), Transit)
        .Add("--neighbour", "DX,DY,T[,DEPTH,PERIOD]|none",
            Help("a star's offset from the target in pixels, its magnitude and its eclipses; repeat it for each", "two"), Neighbours, repeats: true)
        .Add("--field", "N", Help("that many more stars all over the stamp, in files named as a field's, for run --all-stars", "none"), (r, text) =>
            r with { FieldStars = Integer(text, 1, 2000) })
        .Add("--sky-rate", "RATE", Help("the sky, in e-/s per pixel", Usual.SkyRate), (r, text) => r with { SkyRate = RealStarFlags.SkyRate(text) })
        .Add("--sky-ramp", "RATE", Help("the scattered light at the end of each half of the data, in e-/s per pixel", Usual.SkyRamp), (r, text) =>
            r with { SkyRamp = RealStarFlags.SkyRate(text) })
        .Add("--sky-slope", "FRACTION", Help("the fractional sky gradient per column", Usual.SkySlope), (r, text) =>
            r with { SkySlope = Number(text, -0.02, 0.02, "fractions of the sky per pixel") })
        .Add("--jitter", "PIXELS", Help("the pointing jitter on each axis", Usual.Jitter), (r, text) => r with { Jitter = Number(text, 0, 2, "pixels") })
        .Add("--drift", "PIXELS", Help("the total pointing drift", Usual.Drift), (r, text) => r with { Drift = Number(text, -10, 10, "pixels") })
        .Add("--defocus", "PIXELS2", Help("the variance added to the PRF at the start of each half", Usual.Defocus), (r, text) =>
            r with { Defocus = Number(text, -0.1, 0.125, "square pixels") })
        .Add("--focus-loss", "FRACTION", Help("the fraction of the flux lost per square pixel of defocus", Usual.FocusLoss), (r, text) =>
            r with { FocusLoss = Number(text, 0, 5, "fractions of the flux per square pixel") })
        .Add("--thermal-shift", "PIXELS", Help("the stars' displacement at the start of each half", "half the drift, or 0 with --defocus 0"), (r, text) =>
            r with { ThermalShift = Number(text, -5, 5, "pixels") })
        .Add("--flat-error", "FRACTION", Help("the rms flat-field error", "0.005, or 0 with --defocus 0 or --drift 0"), (r, text) =>
            r with { FlatFieldError = Number(text, 0, 0.1, "fractions of the sensitivity") })
        .Add("--sectors", "N", Help("the number of consecutive sectors, each in files of its own", Usual.Sectors), (r, text) =>
            r with { Sectors = Integer(text, 1, MostSectors) })
        .Add("--cosmic-rays", "N", Help("the mean number of cosmic rays per cadence", Usual.CosmicRays), (r, text) =>
            r with { CosmicRays = Number(text, 0, 100, "cosmic rays") })
        .Add("--pixels", "", "", (r, text) => r with { Pixels = Integer(text, 3, ScenarioFlags.LargestSide) })
        .Add("--read-noise", "", "", (r, text) => r with { ReadNoise = ScenarioFlags.ReadNoise(text) })
        .Add("--seed", "", "", (r, text) => r with { Seed = TrialFlags.Seed(text) });

    public IEnumerable<string> Names => flags.Names;

    public SampleRecipe Resolve(ParseResult parsed)
    {
        var recipe = flags.Apply(parsed, Usual);
        var most = MostValues / (recipe.Pixels * recipe.Pixels);
        return recipe.Cadences >= 1 && recipe.Cadences <= most
            ? recipe
            : throw new UsageException(
                $"That makes {recipe.Cadences} frames, and a stamp of this size can have from 1 to {most}. Change --days, --cadence or --pixels.");
    }

    private static string Help(string what, object usual) => $"With --out: {what}. Default: {usual}.";

    private static SampleRecipe Transit(SampleRecipe recipe, string text) => text.Split(',') switch
    {
        ["none"] => recipe with { TransitDepth = 0 },
        [var depth, var period, var duration] => recipe with
        {
            TransitDepth = Depth(depth),
            TransitPeriodDays = Period(period),
            TransitDurationDays = Number(duration, 0.0001, Period(period), "days for the duration"),
        },
        _ => throw new FormatException("Give DEPTH,PERIOD,DURATION, such as 0.01,3.2,0.1, or none."),
    };

    private static SampleRecipe Neighbours(SampleRecipe recipe, string text)
    {
        static SampleNeighbour Steady(string dx, string dy, string magnitude) =>
            new(Number(dx, -100, 100, "pixels"), Number(dy, -100, 100, "pixels"), RealStarFlags.Magnitude(magnitude));
        return recipe with
        {
            Neighbours = text == "none" ? [] : Array.ConvertAll(text.Split(';'), item => item.Split(',') switch
            {
                [var dx, var dy, var magnitude] => Steady(dx, dy, magnitude),
                [var dx, var dy, var magnitude, var depth, var period] =>
                    Steady(dx, dy, magnitude) with { EclipseDepth = Depth(depth), EclipsePeriodDays = Period(period) },
                _ => throw new FormatException(
                    "Give DX,DY,T for a constant star or DX,DY,T,DEPTH,PERIOD for an eclipsing one, such as 2,-1.5,12,0.1,3.4; or none."),
            }),
        };
    }

    private static double Depth(string text) => Number(text, 0, 1, "fractions of the flux for the depth");

    private static double Period(string text) => Number(text, 0.001, 10_000, "days for the period");
}
