using Photometry.Core.Estimation;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Theory;
using Photometry.Fits;
using Pipeline.Stages;
using Pipeline.Stages.Cadences;

namespace Pipeline.Host.Tests.Manual;

/// <summary>The manual's C# examples, line for line.</summary>
public class LibraryExampleTests
{
    private static readonly string PixelFile = Repository.PathOf("data-samples/simulated_tp.fits");
    private static readonly string PrfFolder = Repository.PathOf("data-samples/prf");

    [Fact]
    public void LightCurve_IsMeasuredWrittenAndReadBack()
    {
        using var scratch = new ScratchFolder();
        var (pixelFile, prfFolder, output) = (PixelFile, PrfFolder, scratch.PathOf("star.fits"));

        var curve = LightCurve.Measure(pixelFile, prfFolder);
        var flux = curve.Flux.ToArray().Where(double.IsFinite).Average();   // e-/s
        curve.Write(output);

        // The simulated star has T = 10.5. It has two neighbours, and the fit no catalogue.
        Assert.Equal(9462, flux, Math.Min(curve.Stars.Numbers("FLUX_ERR").Span[0], 0.01 * 9462));
        Assert.Equal(curve.Flux.ToArray(), LightCurve.Read(output).Flux.ToArray());
    }

    [Fact]
    public void LightCurve_TakesSettingsACatalogueAndAReference()
    {
        var pixelFile = PixelFile;
        var prfFolder = PrfFolder;
        var catalog = Repository.PathOf("data-samples/simulated_stars.csv");
        var reference = Repository.PathOf("data-samples/simulated_lc.fits");

        var options = new MeasureOptions { PrfFolder = prfFolder, Catalog = catalog }
            .With("detrend.mask_transit", 2.9, 1655.45, 0.12)
            .With("fit.quality", "hard")
            .With("fit.neighbours", true);
        var curve = LightCurve.Measure(pixelFile, options, reference);

        var inTransit = curve.Flags.ToArray().Count(flags => flags.HasFlag(FitFlags.InTransit));
        var aperture = curve.Columns.Numbers("AP_FLUX");
        var stars = curve.Stars.Text("NAME");
        var noise = curve.Tables["SCATTER"].Numbers("TARGET_PPM");
        var cdpp = curve.Header.GetDouble("CDPP1_0");

        // Four transits of 0.12 days fall in the sample, which has a cadence every 10 minutes.
        Assert.InRange(inTransit, 4 * 17, 4 * 18);
        Assert.Equal(1728, aperture.Length);
        Assert.Contains(stars, name => name.Contains("99000000002", StringComparison.Ordinal));
        Assert.All(noise.ToArray(), ppm => Assert.True(ppm > 0));
        Assert.True(cdpp > 0);
    }

    [Fact]
    public void LightCurve_OfAnotherProduct_IsRefusedByName() =>
        Assert.Contains("simulated_lc.fits", Assert.Throws<InvalidDataException>(() => LightCurve.Measure(Repository.PathOf("data-samples/simulated_lc.fits"), PrfFolder)).Message, StringComparison.Ordinal);

    [Fact]
    public void Field_GivesEachStarsCurve()
    {
        var (pixelFile, catalog) = (Repository.PathOf("data-samples/simulated_field.tpf"), Repository.PathOf("data-samples/simulated_field_stars.csv"));
        var prfFolder = PrfFolder;

        using var field = PixelField.Open(pixelFile, new MeasureOptions { PrfFolder = prfFolder, Catalog = catalog });
        var bright = field.Stars.Where(star => star.TessMagnitude <= 13);
        var curves = bright.AsParallel().ToDictionary(star => star.Name, star => field.Measure(star));

        // That simulated star has T = 12.4.
        Assert.Equal(1644, curves["TIC 99000000003"].Flux.ToArray().Average(), 50.0);
    }

    [Fact]
    public void OneFrame_IsFitted()
    {
        var stamp = new StampShape(11, 11);
        var shares = new double[stamp.PixelCount];
        GaussianPrf.FromFwhm(1.88).Render(stamp, stamp.Centre, shares);
        var counts = Array.ConvertAll(shares, share => (5000 * share) + 113);   // electrons, with the read variance
        var fit = JointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);

        Assert.Equal(5000, fit.Flux, 1e-6);
        Assert.Equal(113, fit.Background, 1e-6);
    }

    [Fact]
    public void FitsColumn_IsRead()
    {
        var pixelFile = PixelFile;

        using var fits = FitsReader.Open(pixelFile);
        fits.MoveNext();   // the primary header
        fits.MoveNext();   // the table
        var time = fits.ReadAllRows().GetDoubles(fits.Table!.Find("TIME")!);

        Assert.Equal(1728, time.Length);
        Assert.Equal(10.0 / 1440, time[1] - time[0], 1e-9);
    }

    [Fact]
    public void Solver_IsValidated()
    {
        var pixels = Scenario.Named("tess-low").ToSource().Pixels();   // or new PixelSet(shares, flux, background)
        var sigma = new CramerRaoBound(pixels).SigmaFlux;

        var run = new MonteCarlo(Trials: 10_000, Seed: 1);
        var bounds = EstimatorBounds.Of(Cost.MaximumLikelihood(pixels.Shares), pixels, run);
        var verdict = SolverValidation.Of(Estimators.MaximumLikelihood(pixels.Shares), bounds, run).Verdict;

        // The paper's 166.432 mmag.
        Assert.Equal(0.166432, CramerRaoBound.ToMagnitudes(pixels.Flux, sigma), 1e-6);
        Assert.Equal(Verdict.Passed, verdict);
    }
}
