using CsCheck;
using Photometry.Core.Simulation;
using Photometry.Core.Statistics;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Settings;
using Xunit.Abstractions;

namespace Pipeline.Stages.Tests.Comparison.Scatter;

public class CdppTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, Func<double, double>> Stars = new()
    {
        ["quiet"] = _ => 0,
        ["slow rotator"] = day => 0.02 * Sine(day, 5),
        ["fast rotator"] = day => (0.02 * Sine(day, 1.1)) + (0.005 * Sine(day, 0.55)),
        ["contact binary"] = day => 0.01 * Sine(day, 0.3),
        ["pulsator"] = day => 0.003 * (Sine(day, 0.05) + Sine(day, 0.061) + Sine(day, 0.083)),
        ["eclipses"] = day => -0.1 * Math.Exp(-Math.Pow(((day % 2.3) - 1) / 0.04, 2)),
        ["transits"] = day => day % 3.3 < 0.12 ? -0.003 : 0,
        ["flares"] = day => 0.02 * Math.Exp(-(day % 2.7) / 0.02),
    };

    // The figures of docs/comparison.md. The noise is 100 ppm in an hour.
    [Theory]
    [InlineData(20)]
    [InlineData(120)]
    [InlineData(200)]
    [InlineData(600)]
    [InlineData(1800)]
    public void WhiteNoise_UnderAnyKindOfVariation_IsFound(double seconds) => Assert.All(Stars, star =>
    {
        var (days, flux) = Curve(seconds, star.Value, 1);

        var cdpp = Of(days, flux, seconds / 86_400);

        output.WriteLine($"{star.Key}: {cdpp}");
        var most = star.Key switch { "quiet" => 110, "eclipses" => 150, _ => 125 };
        Assert.All([cdpp.HalfHour * Math.Sqrt(0.5), cdpp.OneHour, cdpp.TwoHours * Math.Sqrt(2)], ppm => Assert.InRange(ppm, 85, most));
    });

    // For a first-order process of innovation σ, a box of L samples has 1 / CDPP² = (1 + φ² + (L − 1)(1 − φ)²) / σ².
    [Fact]
    public void RedNoise_GivesTheMatchedFiltersFigure()
    {
        const double Memory = 0.7, Innovation = 1e-4;
        var random = new RandomStream(2, 0);
        var red = 0.0;
        var days = Enumerable.Range(0, 20_000).Select(i => i / 144.0).ToArray();
        var flux = Array.ConvertAll(days, _ => 1 + (red = (Memory * red) + (Innovation * random.NextNormal())));

        Assert.Equal(1e6 * Innovation / Math.Sqrt(1 + (Memory * Memory) + (5 * Math.Pow(1 - Memory, 2))), Of(days, flux, 1 / 144.0).OneHour, 4.0);
    }

    [Fact]
    public void NoisyHalfOfASector_IsCounted()
    {
        var (days, flux) = Curve(1800, Stars["quiet"], 1);

        var cdpp = Of(days, [.. flux.Select((value, i) => days[i] < 13.5 ? 1 + (4 * (value - 1)) : value)], 1 / 48.0);

        Assert.Equal(1, cdpp.OneHour / (100 * Math.Sqrt((16 + 1) / 2.0)), 0.15);
    }

    [Fact]
    public void ScalingTheFlux_OrShiftingTheTimes_ChangesNothing() =>
        Gen.Select(Gen.Double[1, 1e6], Gen.Double[-1e3, 4e3], Gen.Int[0, 1000]).Check(
            draw =>
            {
                var (scale, shift, seed) = draw;
                var (days, flux) = Curve(1800, Stars["fast rotator"], seed);

                Assert.Equal(Of(days, flux, 1 / 48.0).OneHour, Of([.. days.Select(day => day + shift)], [.. flux.Select(value => value * scale)], 1 / 48.0).OneHour, 1e-3);
            },
            20);

    [Fact]
    public void TooFewOrTooLongCadences_GiveNoFigure()
    {
        var (days, flux) = Curve(3600, Stars["quiet"], 1);

        Assert.Equal(Cdpp.None, Of(days[..30], flux[..30], 1 / 24.0));
        Assert.Equal(Cdpp.None, Of(days, flux, double.NaN));
        Assert.Equal(double.NaN, Of(days, flux, 1 / 24.0).HalfHour);
        Assert.Equal(100, Of([.. days[..^1], 1e12], flux, 1 / 24.0).OneHour, 12.0);
    }

    // SPOC's figures are the headers'. The last star varies by 6%, which raises SPOC's CDPP and is meant not to raise ours.
    [MissionTheory]
    [InlineData("spoc", "tic25155310*_lc.fits", 280.5, 205.8, 0.8)]
    [InlineData("lightcurves", "tic388106759*", 276.9, 202.3, 0.8)]
    [InlineData("lightcurves", "tic188589164*", double.NaN, 198.0, 0.8)]
    [InlineData("lightcurves", "tic1925740387*", double.NaN, 1165.1, 0.5)]
    public void RealPdcsap_IsNearSpocsOwnFigure(string folder, string pattern, double oneHour, double twoHours, double leastRatio)
    {
        var curve = ReferenceReader.Read(MissionData.Find(folder, pattern));
        var pdcsap = curve.Series[0].Flux.ToArray();
        var rows = Enumerable.Range(0, pdcsap.Length).Where(row => double.IsFinite(pdcsap[row]) && (curve.Quality.Span[row] & QualityMasks.Default) == 0).ToArray();
        var days = Array.ConvertAll(rows, row => curve.Time.Span[row]);

        var cdpp = Of(days, Array.ConvertAll(rows, row => pdcsap[row]), Robust.Median([.. days.Skip(1).Zip(days, (next, day) => next - day)]));

        output.WriteLine($"{pattern}: {cdpp}");
        Assert.All(new[] { cdpp.OneHour / oneHour, cdpp.TwoHours / twoHours }.Where(double.IsFinite), ratio => Assert.InRange(ratio, leastRatio, 1.1));
        Assert.True(cdpp.TwoHours > 0);
    }

    private static double Sine(double day, double period) => Math.Sin(Math.Tau * day / period);

    /// <summary>A sector with a gap between its orbits, and a quarter of an hour lost every three days.</summary>
    private static (double[] Days, double[] Flux) Curve(double seconds, Func<double, double> variation, int seed)
    {
        var random = new RandomStream(seed, 0);
        var days = Enumerable.Range(0, (int)(27 * 86_400 / seconds)).Select(i => i * seconds * 1.00005 / 86_400).Where(day => day is < 13 or > 14.2 && day % 3 > 0.01).ToArray();
        return (days, Array.ConvertAll(days, day => 1 + variation(day) + (1e-4 * Math.Sqrt(3600 / seconds) * random.NextNormal())));
    }

    private static Cdpp Of(double[] days, double[] flux, double cadenceDays) =>
        CdppEstimator.Of(new(days, cadenceDays, CdppEstimator.BinMinutes), flux, Robust.Median(flux));
}
