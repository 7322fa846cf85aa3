using System.CommandLine;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using Photometry.Core.Estimation;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Tests.Configuration;

public sealed class SettingFlagsTests : IDisposable
{
    private static readonly string Shipped = Repository.PathOf("config/jointphot.toml");
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ShippedConfig_EqualsTheDefaults() => AssertSame(new RunOptions(), Resolve("--config", Shipped));

    [Fact]
    public void ShippedConfig_ListsEverySettingWithAValueThatParses()
    {
        var text = Regex.Replace(File.ReadAllText(Shipped), @"(?m)^# (\w+ = )", "$1");
        var keys = Regex.Matches(text, @"(?m)^\[(\w+)\]|^(\w+) = ");
        var table = "";
        var listed = keys.Select(key => key.Groups[1].Success ? table = key.Groups[1].Value : $"{table}.{key.Groups[2].Value}").ToList();

        Assert.Equal(KnownSettings.All.Select(setting => setting.Key), listed.Where(key => key.Contains('.', StringComparison.Ordinal)));
        Assert.Equal(new(4.2, 3.9), Resolve("--config", Config(text)).Pipeline.Facts.Target);
    }

    [Fact]
    public void Neighbours_MayBeSpeltTheAmericanWay() => Assert.True(Resolve("--neighbors").Pipeline.Neighbours);

    [Fact]
    public void Flags_SetWhatTheyName()
    {
        var options = Resolve(
            "--prf", "Gaussian", "--model", "Isolated", "--estimator", "swls", "--position", "header", "--quality", "175", "--neighbours",
            "--aperture", "1.5", "--annulus", "3:5", "--detrend", "savgol", "--detrend-window", "2", "--detrend-gap", "0.5", "--detrend-order", "3",
            "--mask-transit", "3.5,2458327.25,0.1", "--mask-transit", "10, 1400, 0.2", "--windows", "1654:1659,1659:1661",
            "--camera", "3", "--ccd", "4", "--live-time", "95.04", "--read-noise", "9", "--flux-scale", "5.2", "--target-pixel", "-0.25,3",
            "--format", "csv,parquet", "--no-report", "--jobs", "3", "--catalog", "a.csv", "--reference", "lc", "--offline", "--cache", "here");

        AssertSame(
            new RunOptions
            {
                Pipeline = new()
                {
                    Prf = PrfKind.Gaussian,
                    Model = StarModel.Isolated,
                    Estimator = JointEstimator.Swls,
                    Position = PositionMode.Header,
                    QualityMask = 175,
                    Neighbours = true,
                    Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 1.5, Annulus = AnnulusChoice.Radii, InnerRadius = 3, OuterRadius = 5 },
                    Detrend = new() { Method = DetrendMethod.SavitzkyGolay, WindowDays = 2, GapDays = 0.5, PolynomialOrder = 3, Transits = [new(3.5, 1327.25, 0.1), new(10, 1400, 0.2)] },
                    Windows = [new(1654, 1659), new(1659, 1661)],
                    Facts = new() { Detector = new(3, 4), LiveSeconds = 95.04, ReadNoise = 9, FluxScale = 5.2, Target = new(-0.25, 3) },
                },
                Archive = new() { Offline = true, CacheFolder = "here" },
                Formats = ExtraFormats.Csv | ExtraFormats.Parquet,
                Report = false,
                Jobs = 3,
                Catalog = "a.csv",
                Reference = "lc",
            },
            options);
    }

    [Fact]
    public void Flags_BeatTheConfig_WhichBeatsTheDefaults()
    {
        var config = Config("""
            fit = { model = "isolated", estimator = "swls", prf = "gaussian", neighbours = true }
            baseline.aperture = 2
            [detrend]
            mask_transit = [[3, 1400, 0.1], "4,1401,0.1"]
            [output]
            report = false
            """);

        Assert.Equal(2, Resolve("--config", config).Pipeline.Detrend.Transits.Count);
        AssertSame(
            new RunOptions { PrfFolder = "mine", Pipeline = new() { Estimator = JointEstimator.Swls, Detrend = new() { Transits = [new(5, 1402, 0.1)] } } },
            Resolve("--model", "scene", "--config", config, "--prf", "mine", "--neighbours=false", "--no-report=false", "--aperture", "auto", "--mask-transit", "5,1402,0.1"));
    }

    [Fact]
    public void Config_InUtf16WithWindowsLineEnds_HasPathsRelativeToItself()
    {
        var options = Resolve("--config", Config("[fit]\r\nprf = 'modèles'\r\ncatalog = 'TIC'\r\n", Encoding.Unicode));

        Assert.Equal((scratch.PathOf("modèles"), "tic"), (options.PrfFolder, options.Catalog));
    }

    [Theory]
    [InlineData("[fit]\n\nestimater = 'ml'", "line 3: there is no setting \"fit.estimater\". Did you mean 'estimator', under [fit]?")]
    [InlineData("model = 'scene'", "Did you mean 'model', under [fit]?")]
    [InlineData("[detrend]\nwindow = 1", "Did you mean 'window_days', under [detrend]?")]
    [InlineData("[fit]\ndetrend-window = 1", "Did you mean 'window_days', under [detrend]?")]
    [InlineData("[detrned]", "line 1: there is no table \"detrned\". Did you mean 'detrend'?")]
    [InlineData("[[fit]]\nmodel = 'scene'", "Write [fit], once.")]
    [InlineData("[fit]\nmodel = 'psf'", "line 2: fit.model cannot be \"psf\". Give scene or isolated.")]
    [InlineData("[fit]\nmodel = scene", "line 2: it is not valid TOML")]
    [InlineData("[fit]\nmodel = 'scene'\nmodel = 'isolated'", "line 3: it is not valid TOML")]
    [InlineData("[fit]\nprf = \"C:\\temp\"", "single ones if it has backslashes")]
    [InlineData("[fit]\nprf = true", "Give a path in quotes")]
    [InlineData("[fit]\nprf = 'modèles'", "Save it as UTF-8")]
    [InlineData("[detrend]\nwindow_days = 0,5", "line 2: it is not valid TOML")]
    [InlineData("[detrend]\nwindow_days = nan", "Give a number of days")]
    [InlineData("[batch]\njobs = 1979-05-27", "Give a whole number")]
    public void Config_Faulty_NamesTheLineAndTheRemedy(string text, string expected)
    {
        var message = Assert.Throws<InputException>(() => Resolve("--config", Config(text, Encoding.Latin1))).Message;

        Assert.StartsWith(scratch.PathOf("settings.toml"), message, StringComparison.Ordinal);
        Assert.Contains(expected, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--quality", "soft")]
    [InlineData("--aperture", "0")]
    [InlineData("--annulus", "5:3")]
    [InlineData("--windows", "1659:1654")]
    [InlineData("--windows", "1654,1659")]
    [InlineData("--mask-transit", "3,1400")]
    [InlineData("--mask-transit", "1520.41,3.29,0.14")]
    [InlineData("--mask-transit", "2458520.41,3.29,0.14")]
    [InlineData("--mask-transit", "2,1400,2.5")]
    [InlineData("--mask-transit", "3.29,58327.41,0.14")]
    [InlineData("--windows", "58654:58659")]
    [InlineData("--detrend-window", "0,5")]
    [InlineData("--detrend-window", "Infinity")]
    [InlineData("--format", "xlsx")]
    [InlineData("--jobs", "-1")]
    [InlineData("--camera", "2")]
    [InlineData("--prf", "")]
    public void Flag_WithAnUnusableValue_IsNamed(string flag, string value) =>
        Assert.Contains(flag, Assert.Throws<UsageException>(() => Resolve(flag, value)).Message, StringComparison.Ordinal);

    [Fact]
    public void Config_MangledAtRandom_IsReadOrRefusedButNeverCrashes()
    {
        var text = Regex.Replace(File.ReadAllText(Shipped), @"(?m)^#.*\n|^\n", "");
        var refused = 0;
        Gen.Select(Gen.Int[0, text.Length - 4], Gen.Int[0, 3], Gen.Char["[]{}=\"'.,\\#\n-9e"].Array[0, 3]).Check(edit =>
        {
            var error = Record.Exception(() => Resolve("--config", Config(text.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, new string(edit.Item3)))));
            Assert.True(error is null or InputException, error?.ToString());
            refused += error is null ? 0 : 1;
        });

        Assert.InRange(refused, 100, 199);
    }

    private static RunOptions Resolve(params string[] arguments)
    {
        var command = new Command("test");
        var flags = new SettingFlags(command, KnownSettings.All);
        var parsed = command.Parse(arguments);
        Assert.Empty(parsed.Errors);
        return flags.Resolve(parsed, new CliContext(TextWriter.Null, TextWriter.Null) { Variable = _ => null });
    }

    // Records compare their lists by reference.
    private static void AssertSame(RunOptions expected, RunOptions actual) => Assert.Equal(JsonSerializer.Serialize(expected), JsonSerializer.Serialize(actual));

    private string Config(string text, Encoding? encoding = null)
    {
        var path = scratch.PathOf("settings.toml");
        File.WriteAllText(path, text, encoding ?? Encoding.UTF8);
        return path;
    }
}
