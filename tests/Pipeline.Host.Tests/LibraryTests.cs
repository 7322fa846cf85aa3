using Photometry.Fits;
using Pipeline.Host.Configuration;
using Pipeline.Stages;

namespace Pipeline.Host.Tests;

/// <summary>The library does what the command does for one target.</summary>
public sealed class LibraryTests : IDisposable
{
    private static readonly MeasureOptions Defaults = new() { PrfFolder = Workspace.SamplePrf };

    private readonly Workspace work = new();

    [Fact]
    public void Measure_WithSettingsACatalogueAndAReference_WritesTheCommandsBytes()
    {
        var pixels = Repository.PathOf("data-samples/simulated_tp.fits");
        var catalog = Repository.PathOf("data-samples/simulated_stars.csv");
        var reference = Repository.PathOf("data-samples/simulated_lc.fits");
        work.RunOn([pixels], "--catalog", catalog, "--reference", reference, "--neighbours", "--annulus", "spoc", "--detrend-window", "0.5", "--no-report").Expect(0);
        var options = new MeasureOptions { PrfFolder = Workspace.SamplePrf, Catalog = catalog }
            .With("fit.neighbours", true)
            .With("baseline.annulus", "spoc")
            .With("detrend.window_days", 0.5);

        LightCurve.Measure(pixels, options, reference).Write(work.PathOf("library.fits"));

        Assert.Equal(File.ReadAllBytes(work.CurveOf("simulated")), File.ReadAllBytes(work.PathOf("library.fits")));
    }

    [Fact]
    public void TablesAndImages_AreAllThatTheFileHas()
    {
        var curve = LightCurve.Measure(work.AddPixels("a_tp.fits", 1), Defaults.With("fit.neighbours", true), work.AddReference("a_lc.fits", 1));
        curve.Write(work.PathOf("a.fits"));

        using var file = FitsReader.Open(work.PathOf("a.fits"));
        file.MoveNext();
        while (file.MoveNext())
        {
            var name = file.Header.GetString("EXTNAME")!;
            if (file.Table is { } table)
            {
                Assert.Equal(table.Columns.Select(column => column.Name), curve.Tables[name].Names);
                Assert.Equal(table.RowCount, curve.Tables[name].RowCount);
            }
            else
            {
                Assert.Equal(file.ReadImage(), curve.Images[name].Cast<double>());
            }
        }

        Assert.Equal(curve.Header.GetInteger("NEXTEND"), curve.Tables.Count + curve.Images.Count);
        Assert.Equal(curve.CorrectedFlux.ToArray(), curve.Columns.Numbers("corr_flux").ToArray());
        Assert.Equal(curve.Time.ToArray(), curve.TimeStar.ToArray());
        Assert.Equal("e-/s", curve.Columns.Unit("AP_FLUX"));
        Assert.Equal("", curve.Columns.Unit("FLAT_FLUX"));
        Assert.Contains("CORR_FLUX", Assert.Throws<KeyNotFoundException>(() => curve.Columns.Numbers("PDCSAP_FLUX")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void NoTemplates_FitsAGaussian_AndThePageStandsAlone()
    {
        var curve = LightCurve.Measure(work.AddPixels("a_tp.fits", 1), new MeasureOptions { PrfFolder = null });
        curve.WritePage(work.PathOf("a.html"));

        Assert.Equal("gaussian", curve.Header.GetString("PRFKIND"));
        Assert.DoesNotContain("<script defer src", File.ReadAllText(work.PathOf("a.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void With_LeavesTheOriginalAsItWas()
    {
        var pixels = work.AddPixels("a_tp.fits", 1);
        var isolated = Defaults.With("fit.model", "isolated");

        Assert.Equal("isolated", LightCurve.Measure(pixels, isolated).Header.GetString("MODEL"));
        Assert.Equal("scene", LightCurve.Measure(pixels, Defaults).Header.GetString("MODEL"));
    }

    [Fact]
    public void EverySettingOfATarget_CanBeSet()
    {
        string[] givenApart = ["fit.prf", "fit.catalog", "compare.reference"];
        var keys = KnownSettings.All.Select(setting => setting.Key).Except(givenApart).Where(key => key.Split('.')[0] is not ("archive" or "batch" or "field" or "output"));

        Assert.All(keys, key => Assert.Equal("value", Assert.Throws<ArgumentException>(() => Defaults.With(key, "?")).ParamName));
    }

    [Theory]
    [InlineData("fit.modle", "scene", "not a setting")]
    [InlineData("fit.model", "psf", "Give scene or isolated")]
    [InlineData("detrend.mask_transit", "1655.45,2.9,0.12", "look swapped")]
    public void BadSetting_IsRefusedWithTheRemedy(string key, string value, string expected) =>
        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => Defaults.With(key, value)).Message, StringComparison.Ordinal);

    [Fact]
    public void FilesThatCannotBeUsed_AreRefusedByName()
    {
        var pixels = work.AddPixels("a_tp.fits", 1);

        Assert.Contains("other_lc.fits", Refusal(Defaults, work.AddReference("other_lc.fits", 2)), StringComparison.Ordinal);
        Assert.Contains("gone_lc.fits", Refusal(Defaults, work.PathOf("gone_lc.fits")), StringComparison.Ordinal);
        Assert.Contains("gone.csv", Refusal(new() { PrfFolder = null, Catalog = work.PathOf("gone.csv") }, null), StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => LightCurve.Measure(pixels, Defaults.With("facts.camera", 1)));

        string Refusal(MeasureOptions options, string? reference) => Assert.Throws<InvalidDataException>(() => LightCurve.Measure(pixels, options, reference)).Message;
    }

    public void Dispose() => work.Dispose();
}
