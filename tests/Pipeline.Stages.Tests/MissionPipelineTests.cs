using MathNet.Numerics.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests;

/// <summary>The stages on real TESS files.</summary>
public class MissionPipelineTests
{
    private static readonly Lazy<TemplateLibrary> Templates = new(() => new(MissionData.Folder("prf")));

    [MissionTheory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_EveryCutout_GivesBothCurvesAndFlagsItsScatteredLight(string model) =>
        Assert.All(Directory.GetFiles(MissionData.Folder("cutouts"), "*.fits"), path =>
        {
            var result = Process(path, With(model));

            Assert.False(result.Fit.Diagnostics.Saturated);
            Assert.Equal(result.Counts.Used, result.Fit.Curve.Flux.ToArray().Count(double.IsFinite));
            Assert.Equal(result.Counts.Used, result.Aperture.Flux.ToArray().Count(double.IsFinite));
            Assert.Equal("all", result.Scatter[^1].Window);

            // In sector 8 the Earth lights the first day of each orbit, and no other time.
            var lit = result.RowsWith(FitFlags.ScatteredLight).Select(row => result.Time.Span[row]).ToArray();
            Assert.InRange(lit.Length, 40, 110);
            Assert.All(lit, day => Assert.True(day is < 1518.5 or (> 1530 and < 1531.7)));
        });

    [MissionTheory]
    [InlineData("tic273589987*", 100, "time")]
    [InlineData("tic25155310*", 4, "cadence")]
    public void Process_SpocsApertureOverSpocsSky_ReproducesSapFlux(string star, int least, string pairedBy)
    {
        var settings = IsolatedSettings with { Aperture = new() { Aperture = ApertureChoice.Spoc, Annulus = AnnulusChoice.Spoc } };

        var result = Process(MissionData.Find("spoc", star + "_tp.fits*"), settings, MissionData.Find("spoc", star + "_lc.fits"));

        var sap = result.Comparison!.Series.Single(series => series.Name == "sap").Flux.ToArray();
        var ratios = sap.Zip(result.Aperture.Flux.ToArray(), (theirs, ours) => ours / theirs).Where(double.IsFinite).ToArray();
        Assert.Equal(pairedBy, result.Comparison.PairedBy);
        Assert.InRange(ratios.Length, least, 100);
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 1e-6));
    }

    [MissionFact]
    public void Process_QlpCurveMinutesEarly_IsPairedRowForRow()
    {
        var path = MissionData.Find("lightcurves", "qlp*");
        var qlp = ReferenceReader.Read(path);

        var result = Process(MissionData.Find("cutouts", "*tic92475268*"), IsolatedSettings, path);

        var expected = qlp.Series[0].Flux.ToArray().Select((flux, row) => qlp.Quality.Span[row] == 0 && double.IsFinite(result.Fit.Curve.Flux.Span[row]) ? flux : double.NaN);
        Assert.Equal("time", result.Comparison!.PairedBy);
        Assert.Equal(expected, result.Comparison.Series[0].Flux.ToArray());
    }

    [MissionFact]
    public void Process_TwoStarsOfOneCcd_MoveTogether()
    {
        var (one, other) = (Process(MissionData.Find("cutouts", "*tic144997798*")), Process(MissionData.Find("cutouts", "*tic144755455*")));

        var pairs = one.Fit.Curve.Y.ToArray().Zip(other.Fit.Curve.Y.ToArray()).Where(pair => double.IsFinite(pair.First + pair.Second)).ToArray();
        Assert.InRange(Correlation.Pearson(pairs.Select(pair => pair.First), pairs.Select(pair => pair.Second)), 0.98, 1);
    }

    [MissionTheory]
    [InlineData("*6x6*", "fills the whole stamp")]
    [InlineData("*tic93549226*", "leaves the stamp")]
    public void Process_SaturatedStar_GivesAMarkedCurve(string pattern, string warning)
    {
        var result = Process(MissionData.Find("odd", pattern), new());

        Assert.True(result.Fit.Diagnostics.Saturated);
        Assert.Equal(result.Counts.Used, result.Fit.Curve.Flux.ToArray().Count(flux => flux > 1e6));
        result.AssertWarns(warning);
    }

    [MissionFact]
    public void Process_OneCadence_GivesOneRowAndNoTrend()
    {
        var result = Process(MissionData.Find("odd", "*11x10*"), new());

        Assert.InRange(Assert.Single(result.Fit.Curve.Flux.ToArray()), 1, 1e5);
        Assert.Equal([0], result.RowsWith(FitFlags.NoTrend));
        result.AssertWarns("no trend");
    }

    [MissionFact]
    public void Process_NoStarOrTargetOffTheStamp_GivesACurveWithWarnings()
    {
        var gaussian = new PipelineSettings { Prf = PrfKind.Gaussian, Facts = new() { LiveSeconds = 1425.6, ReadNoise = 10 } };

        var (blank, misplaced) = (Process(MissionData.Find("odd", "*5x5*"), gaussian), Process(MissionData.Find("odd", "*tic93833197*"), gaussian));

        Assert.InRange(blank.Figures.Flux, -100, 100);
        blank.AssertWarns("too faint");
        Assert.Equal(misplaced.Counts.Used, misplaced.Fit.Curve.Flux.ToArray().Count(double.IsFinite));
        misplaced.AssertWarns("off the stamp");
    }

    [MissionFact]
    public void Process_OnePixel_IsRefusedAsTooSmall() =>
        Assert.Contains("too small", Assert.Throws<InputException>(() => Process(MissionData.Find("odd", "*_1x1_*"))).Message, StringComparison.Ordinal);

    private static TargetResult Process(string path, PipelineSettings? settings = null, string? reference = null)
    {
        settings ??= IsolatedSettings;
        using var file = PixelFileReader.Read(path, settings.Facts, settings.Aperture.Annulus == AnnulusChoice.Spoc);
        var prf = settings.Prf == PrfKind.Mission ? Templates.Value.Interpolate(FieldPlace.Of(file)).Prf : null;
        return Run(file, settings, reference is null ? null : ReferenceReader.Read(reference), prf);
    }
}
