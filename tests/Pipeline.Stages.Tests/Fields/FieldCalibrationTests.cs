using MathNet.Numerics.Statistics;
using Photometry.Core.Fields;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Fields;

public class FieldCalibrationTests
{
    private static readonly SimulatedStar Binary = new(8000, -6.2, 5.3, new Transit(0.6, 0.15, 0.5, 1.3, 0.3));
    private static readonly SimulatedStar BesideBinary = new(300, -4.3, 4.6);
    private static readonly SimulatedStar Corner = new(2000, 14.3, -14.2, new Oscillation(0.7, 0.03));
    private static readonly SimulatedField Sim = SimulatedField.Of(30, [Binary, BesideBinary, Corner]);
    private static readonly StarField Field = Sim.Learn();

    [Fact]
    public void Learn_Crowd_FindsTheWcsOffset()
    {
        // A wrong PRF has another centre, which no image can tell from an offset.
        var calibration = Sim.Learn(prf: (SampledPrf)Sim.Pixels.Scene.Prf).Model!.Scene.Calibration;
        var centre = Sim.File.Cube.Shape.Centre;

        Assert.InRange(calibration.Place(centre).DistanceTo(centre.Offset(-SimulatedField.WcsErrorX, -SimulatedField.WcsErrorY)), 0, 0.01);
    }

    [Fact]
    public void Learn_Crowd_FindsTheZeroPointAndTheMagnitudesScatter()
    {
        var calibration = Field.Model!.Scene.Calibration;
        var statedError = double.Hypot(calibration.FluxRatioError, FieldConstants.WingFluxError);

        Assert.Equal(Math.Pow(10, 0.4 * SimulatedField.MagnitudeError), calibration.FluxRatio, 2 * statedError);
        Assert.InRange(calibration.FluxRatioError, 0.005, 0.015);
        Assert.InRange(calibration.MagnitudeSpread, 0.03, 0.06);
    }

    [Fact]
    public void Learn_Crowd_GivesMeanFluxesWithHonestErrors()
    {
        var scene = Field.Model!.Scene;
        var misses = FieldStar.In(Sim.File, Sim.Catalog).Where(star => star.IsWithin(16)).Select(star =>
        {
            var source = scene.Sources[Field.Model.Indices[star.Star]];
            var miss = source.Flux - Sim.Truth(star.Star).Rate;
            return (Share: Math.Abs(miss) / Sim.Truth(star.Star).Rate, Pull: miss / source.FluxError(scene.Calibration));
        }).ToList();

        // The magnitudes alone are 15% off.
        Assert.InRange(misses.Count, 30, 80);
        Assert.InRange(misses.Select(miss => miss.Share).Percentile(90), 0, 0.07);
        Assert.InRange(misses.Select(miss => miss.Pull).RootMeanSquare(), 0.5, 1.3);
    }

    [Fact]
    public void Learn_Crowd_FindsTheVariableStarsAndNoOthers() => Assert.Equal(
        [Sim.Row(Binary).Name, Sim.Row(Corner).Name],
        Field.Model!.Variables.Select(variable => Field.Model.Scene.Sources[variable.Owner!.Value].Listed!.Name).Order());

    [Fact]
    public void Run_DeepEclipseUnderDrift_KeepsItsDepthAndStaysOutOfTheNeighbour()
    {
        var (binary, neighbour) = (Field.Measure(Sim.Row(Binary)), Field.Measure(Sim.Row(BesideBinary)));

        Assert.Equal(1, binary.ShareOf(Binary, Sim), 0.015);
        Assert.Equal(0, neighbour.ShareOf(Binary, Sim), 0.01);
        Assert.True(binary.Fit.Stars[0].Variable);
        Assert.Equal([Sim.Row(Binary).Name], neighbour.Fit.Stars.Where(star => star.Variable).Select(star => star.Name));
    }

    [Fact]
    public void Run_StarInTheCorner_IsAnOrdinaryTargetAtItsOwnPlace()
    {
        var row = Sim.Row(Corner);
        var result = Field.Measure(row);
        var onCcd = Sim.File.Origin!.Value.Plus(Sim.Pixels.Scene.PositionOf(Corner));

        Assert.Equal(1, result.ShareOf(Corner, Sim), 0.04);
        Assert.Equal((row.Tic, row.Position), (result.Identity.Tic, result.Identity.Position));
        Assert.Equal(onCcd.Column, result.Origin!.Value.Plus(result.Fit.Stars[0].Position).Column, 0.05);
        Assert.Equal(onCcd.Row, result.Origin!.Value.Plus(result.Fit.Stars[0].Position).Row, 0.05);
        Assert.NotEqual(Field.Measure(Sim.Row(Binary)).Provenance.Prf, result.Provenance.Prf);
    }

    [Fact]
    public void Run_StarFarFromTheFilesTarget_HasItsOwnBarycentricTime()
    {
        var row = Sim.Row(Corner);
        var time = Sim.File.Time.Span[7];
        var lead = new LightTravelTime(row.Position).At(time) - new LightTravelTime(Sim.File.Identity.Position!.Value).At(time);

        Assert.InRange(Math.Abs(lead) * TimeSpan.SecondsPerDay, 0.1, 1.5);
        Assert.Equal(time + lead, Field.Measure(row).TimeStar.Span[7], 0.01 / TimeSpan.SecondsPerDay);
    }

    [Fact]
    public void Run_OtherStarOfATpf_DoesNotTakeTheMissionsAperture()
    {
        var result = Field.Measure(Sim.Row(BesideBinary));

        Assert.True(result.Aperture.InAperture.Span[result.Shape.IndexOf(result.Fit.Stars[0].Position)]);
        Assert.False(result.Aperture.InAperture.Span[result.Shape.IndexOf(result.Fit.Stars.First(star => star.Variable).Position)]);
    }

    [Fact]
    public void Learn_OnMoreThreads_GivesTheSameCurves() => Assert.Equal(
        Field.Measure(Sim.Row(BesideBinary)).Corrected!.Flux.ToArray(), Sim.Learn(threads: 3).Measure(Sim.Row(BesideBinary)).Corrected!.Flux.ToArray());

    [Fact]
    public void Run_GaussianPrf_IsCorrectedByTheField() =>
        Assert.Equal(1, Sim.Learn(new() { Prf = PrfKind.Gaussian }).Measure(Sim.Row(Binary)).ShareOf(Binary, Sim), 0.05);

    [Fact]
    public void Run_IsolatedModel_NeedsNoScene()
    {
        var field = Sim.Learn(PipelineRuns.IsolatedSettings);

        Assert.Null(field.Model);
        Assert.Equal(1, field.Measure(Sim.Row(Binary)).ShareOf(Binary, Sim), 0.1);
    }

    [Fact]
    public void Run_PixelsFlippedUnderTheirWcs_WarnsEveryStar()
    {
        var cube = Sim.File.Cube;
        var flipped = Sim with { File = Sim.File.WithPixels((row, pixel, _) => cube.Frame(row)[cube.Shape.PixelCount - 1 - pixel]) };

        Assert.Contains(WarningCode.TargetPosition, flipped.Learn().Measure(Sim.Row(BesideBinary)).Warnings.Codes());
    }

    [Fact]
    public void Run_OneCadence_GivesTheMeanFlux()
    {
        var single = Sim with { File = Sim.File.WithRows([0]) };

        Assert.Equal(Binary.Rate, single.Learn().Measure(Sim.Row(Binary)).Fit.Curve.Flux.Span[0], 0.04 * Binary.Rate);
    }

    [Fact]
    public void Learn_ApertureMask_IsRefused() => Assert.Contains(
        "mask",
        Assert.Throws<InputException>(() => Sim.Learn(new() { Aperture = new() { Aperture = ApertureChoice.Mask } })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Learn_SmallStamps_CoverTheTruthWithTheirErrors()
    {
        var target = new SimulatedStar(3000, 0.3, -0.2);
        var pulls = Enumerable.Range(1, 8).Select(seed =>
        {
            var sim = SimulatedField.Of(8, [target], seed);

            // Rows for stars too faint to matter make it a field, and not a lone target.
            var field = (sim with { Catalog = [.. sim.Catalog, .. Enumerable.Range(-3, 7).Select(dx => sim.Invented(dx, 3, 1))] }).Learn();
            var star = field.Measure(sim.Row(target)).Fit.Stars[0];
            Assert.NotNull(field.Model);
            Assert.InRange(star.FluxError / star.Flux, 0.01, 0.06);
            return (star.Flux - target.Rate) / star.FluxError;
        });

        Assert.InRange(pulls.RootMeanSquare(), 0, 1.5);
    }

    [Fact]
    public void Run_TooFewStarsToShareAnything_GivesTheLoneTargetsCurve()
    {
        var target = new SimulatedStar(3000, 0.3, -0.2);
        var sim = SimulatedField.Of(9, [target]);
        sim = sim with { Catalog = [sim.Row(target)] };

        var lone = TargetMeasurement.Run(sim.File.Path, sim.File, new(PipelineRuns.Prf, ""), null, sim.Catalog, null, new());
        var inField = sim.Learn().Measure(sim.Row(target));

        Assert.All(inField.Fit.Curve.Flux.ToArray().Zip(lone.Fit.Curve.Flux.ToArray()), pair => Assert.Equal(pair.Second, pair.First, 0.01));
    }
}
