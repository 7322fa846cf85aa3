using System.CommandLine;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Stages.Studies.Sweeps;
using static Pipeline.Stages.Settings.Parsing.SettingValues;

namespace Pipeline.Host.StudyCases;

/// <summary><c>--scenario</c> and the flags that override its parameters.</summary>
internal sealed class ScenarioFlags
{
    /// <summary>The largest side of a square stamp.</summary>
    public const int LargestSide = 101;

    // The default aperture is the smallest that holds this fraction of the light: the paper's 5 × 5 pixels.
    private const double ApertureCoverage = 0.99;

    private readonly FlagGroup<Scenario[]> choice;
    private readonly FlagGroup<Scenario> overrides;
    private readonly FlagGroup<int?> aperture;

    public ScenarioFlags(Command command)
    {
        choice = new FlagGroup<Scenario[]>(command).Add(
            "--scenario",
            "NAME",
            "The paper's case: baseline, 1 to 5, tess-high, tess-medium or tess-low; or a list, in which 1d is the first six and tess the "
                + "last three. Default: baseline.",
            (_, text) => Choose(text),
            repeats: true);
        overrides = new FlagGroup<Scenario>(command)
            .Add("--dimensions", "1|2", "Scenario: a row of pixels, or a square.", (s, text) => s with { IsTwoDimensional = Integer(text, 1, 2) == 2 })
            .Add("--flux", "ELECTRONS", "Scenario: the star's total flux.", (s, text) => s with { Flux = Number(text, 0, 1e15, "electrons") })
            .Add("--pixel-size", "ARCSEC", "Scenario: a pixel's width.", (s, text) => s with { PixelArcseconds = Number(text, 1e-4, 1e4, "arcseconds") })
            .Add("--fwhm", "ARCSEC", "Scenario: the star's full width at half maximum.", (s, text) =>
                s with { FwhmArcseconds = Number(text, 1e-4, 1e6, "arcseconds") })
            .Add("--fwhm-pixels", "PIXELS", "The Gaussian's width in pixels instead.", (s, text) =>
                s with { FwhmArcseconds = FwhmPixels(text) * s.PixelArcseconds })
            .Add("--sky", "ADU", "Scenario: the sky per arcsecond; per square arcsecond in two dimensions.", (s, text) =>
                s with { Sky = Number(text, 0, 1e12, "ADU") })
            .Add("--gain", "ELECTRONS", "Scenario: electrons for each ADU.", (s, text) => s with { Gain = Number(text, 1e-4, 1e4, "electrons") })
            .Add("--dark", "ELECTRONS", "Scenario: a pixel's dark current.", (s, text) => s with { Dark = Number(text, 0, 1e12, "electrons") })
            .Add("--read-noise", "ELECTRONS", "The noise of one read.", (s, text) => s with { ReadNoise = ReadNoise(text) })
            .Add("--background", "ELECTRONS", "Scenario: a pixel's sky, dark current and read variance together, in place of the three.", (s, text) =>
                AllAsSky(s, Number(text, 1e-6, 1e12, "electrons")))
            .Add("--pixels", "N", "The number of pixels in a row of the stamp.", (s, text) =>
                s with { Pixels = Integer(text, 1, s.IsTwoDimensional ? LargestSide : 5001) })
            .Add("--dither", "PIXELS", "How far along the row the star is from the middle pixel's centre.", (s, text) => s with { Dither = Dither(text) });
        aperture = new FlagGroup<int?>(command).Add(
            "--aperture", "N",
            "The side of the square aperture to compare with; odd. Default: enough for 99% of a scenario's light; a real star's best.",
            (_, text) => Integer(text, 1, 5001));
    }

    public IEnumerable<string> Names => [.. choice.Names, .. overrides.Names, .. aperture.Names];

    public static double FwhmPixels(string text) => Number(text, 0.01, 1e4, "pixels");

    public static double ReadNoise(string text) => Number(text, 0, 1000, "electrons");

    public static double Dither(string text) => Number(text, -2500, 2500, "pixels");

    public int? ApertureWidth(ParseResult parsed) => aperture.Apply(parsed, null);

    /// <exception cref="UsageException">Flags clash, or a value cannot be read.</exception>
    /// <exception cref="ArgumentException">The parameters are impossible.</exception>
    public StudyCase[] Resolve(ParseResult parsed, CliContext context)
    {
        (string, string)[] clashes = [("--fwhm", "--fwhm-pixels"), ("--background", "--sky"), ("--background", "--dark"), ("--background", "--read-noise")];
        foreach (var (one, other) in clashes)
        {
            if (parsed.Has(one) && parsed.Has(other))
            {
                throw new UsageException($"{one} and {other} set the same thing. Give one of them.");
            }
        }

        return Array.ConvertAll(choice.Apply(parsed, [Scenario.All[0]]), chosen =>
        {
            var scenario = overrides.Apply(parsed, chosen);
            if (scenario.FwhmArcseconds < 0.5 * scenario.PixelArcseconds && !parsed.Has("--fwhm-pixels"))
            {
                context.ReportWarning(
                    $"A FWHM of {scenario.FwhmArcseconds:G6} arcseconds is only {scenario.FwhmArcseconds / scenario.PixelArcseconds:G3} of "
                    + "a pixel. For a width in pixels, use --fwhm-pixels.");
            }

            var source = scenario.ToSource();
            return new StudyCase(scenario.Name, source, ApertureWidth(parsed) ?? DefaultAperture(source)) { Scenario = scenario };
        });
    }

    private static Scenario AllAsSky(Scenario scenario, double background) => scenario with
    {
        Sky = background / (scenario.Gain * Math.Pow(scenario.PixelArcseconds, scenario.IsTwoDimensional ? 2 : 1)),
        Dark = 0,
        ReadNoise = 0,
    };

    private static int DefaultAperture(PointSource source)
    {
        var pixels = source.Pixels();
        var rim = source.Rim(StudyCase.RimDepth(source));
        var clear = ApertureSweep.Widths(source).TakeWhile(width => width == 1 || !source.Aperture(width).Intersect(rim).Any()).ToList();
        return clear.FirstOrDefault(width => pixels.Subset(source.Aperture(width)).Coverage >= ApertureCoverage, clear[^1]);
    }

    private static Scenario[] Choose(string text)
    {
        string[] names = [.. Scenario.All.Select(scenario => scenario.Name), "1d", "tess"];
        return [.. text.Split([',', ';']).SelectMany(word => names[Choice(word, names)] switch
        {
            "1d" => Scenario.All.Where(scenario => !scenario.IsTwoDimensional),
            "tess" => Scenario.All.Where(scenario => scenario.IsTwoDimensional),
            var name => [Scenario.Named(name)],
        }).Distinct()];
    }
}
