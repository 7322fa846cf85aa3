using Photometry.Core.Simulation;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Warnings;
using static Pipeline.Stages.Tests.Correction.SimulatedSector;

namespace Pipeline.Stages.Tests.Correction;

/// <summary>The correction keeps what is the star's, or says that it cannot tell.</summary>
public class StellarSignalTests
{
    private const double OnRamp = Resumed + 0.45;

    private static readonly PipelineSettings RampMask = new() { Detrend = new() { Transits = [new(100, SimulatedPixels.StartTime + OnRamp, 0.6)] } };

    [Theory]
    [InlineData(0.3)]
    [InlineData(-0.3)]
    public void SteadySlope_IsKept_WithoutAWarning(double change)
    {
        var sector = Of(Varying(days => 1 + (change * ((days / 25) - 0.5))));

        Assert.Equal(1, sector.Kept(sector.Corrected), 0.05);
        Assert.DoesNotContain(WarningCode.CorrectionDoubtful, sector.Result.Warnings.Codes());
    }

    [Fact]
    public void EclipseOfFiveDays_KeepsItsDepth()
    {
        var sector = Of(Varying(days => 1 - (0.1 * Math.Clamp(4 * (1 - (Math.Abs(days - 20) / 2.5)), 0, 1)), rate: 1000));

        Assert.Equal(1, sector.Kept(sector.Corrected), 0.05);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TransitOnARamp_KeepsItsDepth(bool masked)
    {
        var sector = Of(Varying(days => Math.Abs(days - OnRamp) < 0.25 ? 0.995 : 1), masked ? RampMask : null);

        Assert.Equal(25, DipOnRamp(sector), 2.5);
    }

    [Fact]
    public void MaskOnARamp_MakesNoDip()
    {
        var sector = Of(Scene, RampMask);

        Assert.Equal(0, DipOnRamp(sector), sector.Noise);
    }

    [Theory]
    [InlineData("Cepheid")]
    [InlineData("dipper")]
    [InlineData("binary")]
    public void LargeAmplitudeStar_GainsNoSlowError(string kind)
    {
        var scene = Varying(days => kind switch
        {
            "Cepheid" => 1 + (0.2 * Math.Sin(1.17 * days)) + (0.07 * Math.Sin(2.34 * days)) + (0.02 * Math.Sin(3.51 * days)),
            "dipper" => 1 - ((double[])[2, 6.5, 9, 15, 17.5, 22]).Sum(middle => 0.3 * Math.Exp(-4 * Math.Pow(days - middle, 2))),
            _ => new Transit(1, 0.3, 0.5, 2.3, 0.5).Factor(days, 0) * new Transit(2.15, 0.3, 0.2, 2.3, 0.5).Factor(days, 0)
                * (1 + (0.02 * Math.Cos(5.46 * (days - 1)))),
        });

        var sector = Of(scene with { FocusLoss = 0.1 });

        // The star varies by 400 errors of a cadence or more.
        Assert.InRange((sector.SlowMiss(sector.Corrected) - sector.SlowMiss(sector.Fitted)) / sector.Noise, -10, 0.3);
    }

    [Fact]
    public void FlatFlux_GainsNoRamp()
    {
        var sector = Of(Scene with { Prf = PipelineRuns.Prf, Neighbours = [], FocusLoss = 0, FlatFieldError = 0, Recovery = new(0.8, 0, 0.05, -0.03) });

        var photonNoise = sector.Noise / Math.Sqrt(12);
        Assert.InRange(sector.SlowMiss(sector.Fitted) / photonNoise, 0.8, 1.3);
        Assert.InRange(sector.SlowMiss(sector.Corrected) / photonNoise, 0.8, 1.3);
    }

    [Fact]
    public void FaintStarBesideABrightOne_InASteadyDrift_IsDoubted()
    {
        var scene = Scene with { Target = new(100), Neighbours = [new(50_000, 1.8, 0.6)], Recovery = null, Gap = null, Pointing = new(0, 0.1, -0.06) };

        var warning = Assert.Single(Of(scene).Result.Warnings, warning => warning.Code == WarningCode.CorrectionDoubtful);

        Assert.Matches(@"removed \d+\.\d e-/s.* use FLUX", warning.Message);
    }

    [Fact]
    public void SlowError_GrowsWithTheStarsOwnVariation_AndCoversTheMiss()
    {
        var quiet = Of(Scene);
        var variable = Of(Varying(days => 1 + (0.05 * Math.Sin(days / 1.9)) + (0.03 * Math.Sin(days / 0.83)) + (0.01 * Math.Sin(days / 0.3))));

        Assert.InRange(SlowError(quiet) / quiet.Noise, 0.02, 0.5);
        Assert.InRange(SlowError(variable) / SlowError(quiet), 2, 100);
        Assert.InRange(variable.SlowMiss(variable.Corrected) / SlowError(variable), 0.2, 2.5);

        static double SlowError(SimulatedSector sector) => Math.Sqrt(sector.Result.Corrected!.SlowError.ToArray().Average(error => error * error));
    }

    /// <summary>In e-/s, below the mean of the hours before and of those after.</summary>
    private static double DipOnRamp(SimulatedSector sector)
    {
        var outside = sector.MeanBetween(sector.Corrected, Resumed - 0.1, OnRamp - 0.3) + sector.MeanBetween(sector.Corrected, OnRamp + 0.3, OnRamp + 0.75);
        return (outside / 2) - sector.MeanBetween(sector.Corrected, OnRamp - 0.23, OnRamp + 0.23);
    }
}
