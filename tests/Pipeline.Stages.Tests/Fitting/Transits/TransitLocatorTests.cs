using Photometry.Core.Simulation;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;
using Xunit.Abstractions;

namespace Pipeline.Stages.Tests.Fitting.Transits;

public class TransitLocatorTests(ITestOutputHelper output)
{
    private static readonly Transit Eclipse = new(0.6, 0.14, 0.5, 1.7);

    private static readonly SimulatedStar Binary = new(400, 1.7, -0.3, Eclipse);

    private static readonly StampScene Field = SceneRuns.Crowd(seed: 1, nearest: 3) with { Target = new(10_000, 0.2, -0.3) };

    private static readonly SimulatedPixels Blend = SimulatedPixels.Of(Field with { Neighbours = [Binary, .. Field.Neighbours] });

    [Theory]
    [InlineData("Scene")]
    [InlineData("Isolated")]
    public void NeighboursEclipse_IsPlacedOnIt_AndWarnedOf(string model)
    {
        var result = Fit(Blend, PipelineRuns.With(model), Eclipse);

        var image = Assert.Single(result.DifferenceImages);
        Assert.Equal(11, image.Events);
        Assert.Equal(200, image.Depth, 8.0);
        Assert.InRange(image.Signal!.Position.DistanceTo(Field.PositionOf(Binary)), 0, 0.05);
        Assert.Equal(1.5 * 21, image.Signal.OffsetArcseconds, 1.5);
        result.AssertWarns("is not on the target");
    }

    [Fact]
    public void EachStarsCurve_HasItsOwnDepth_AndTheNearestStarIsNamed()
    {
        var result = Fit(Blend, new(), Eclipse, catalog: true);

        var image = result.DifferenceImages[0];
        Assert.Equal(Blend.Catalog[1].Name, result.Fit.Stars[image.Signal!.NearestStar].Name);
        Assert.Equal(200, image.StarDepths.Single(depth => depth.Star == image.Signal.NearestStar).Depth, 8.0);
        Assert.Equal(0, image.StarDepths[0].Depth, 8.0);
        result.AssertWarns($"The nearest star is {Blend.Catalog[1].Name}");
    }

    [Fact]
    public void TwoEphemerides_AreEachPlacedOnTheirOwnStar_OnAStampLargerThanTheWindow()
    {
        var transit = new Transit(1.0, 0.12, 0.01, 2.3);
        var scene = Field with { Shape = new(21, 19), Target = Field.Target with { Variations = [transit] }, Neighbours = [Binary] };
        var sim = SimulatedPixels.Of(scene);

        var images = sim.Fit(new() { Detrend = new() { Transits = [MaskOf(sim, transit), MaskOf(sim, Eclipse)] } }).DifferenceImages;

        Assert.Equal([false, true], images.Select(image => image.Signal!.IsOffTarget));
        Assert.InRange(images[1].Signal!.Position.DistanceTo(scene.PositionOf(Binary)), 0, 0.05);
        var brightest = images[1].Image.ToArray().Index().MaxBy(pixel => pixel.Item).Index;
        Assert.InRange(scene.Shape.PositionOf(brightest).DistanceTo(scene.PositionOf(Binary)), 0, 0.8);
    }

    [Fact]
    public void SteadyTrendInEveryPixel_Cancels_ThoughTheFlanksAreUnequal()
    {
        var sim = SimulatedPixels.Of(Field with { Noiseless = true, Pointing = new(), Neighbours = [] });
        var rows = Enumerable.Range(0, 900).Where(row => Math.IEEERemainder(sim.Truth[row].Days - Eclipse.MidDays, Eclipse.PeriodDays) is < 0.13 or > 0.5).ToArray();
        var file = sim.File.WithPixels((row, _, rate) => rate * (1 + (1e-4f * row))).WithRows(rows);

        var image = PipelineRuns.Run(file, new() { Detrend = new() { Transits = [MaskOf(sim, Eclipse)] } }).DifferenceImages[0];

        // The plain mean of the flanks would leave 0.7 e-/s in the brightest pixel.
        Assert.All(image.Image.ToArray(), difference => Assert.Equal(0, difference, 0.01));
        Assert.Null(image.Signal);
    }

    [Fact]
    public void CosmicRayInTransit_IsLeftOut()
    {
        var struck = (int)Math.Round(Eclipse.MidDays / Field.CadenceDays);
        var file = Blend.File.WithPixels((row, pixel, rate) => row == struck && pixel == 20 ? rate + 2000 : rate);

        var image = PipelineRuns.Run(file, new() { Detrend = new() { Transits = [MaskOf(Blend, Eclipse)] } }).DifferenceImages[0];

        Assert.Equal(0, image.Image.Span[20], 1.0);
    }

    [Theory]
    [InlineData(900, 10_000, 2.3, 1.0, "too weak")]
    [InlineData(900, 10_000, 400, 50, "No event")]
    [InlineData(48, 10_000, 1.7, 0.6, "too few cadences")]
    [InlineData(900, 2_000_000, 1.7, 0.6, "saturated")]
    public void SignalThatCannotBePlaced_IsNot_AndTheReasonIsGiven(int cadences, double rate, double period, double middle, string reason)
    {
        var sim = SimulatedPixels.Of(Field with { Cadences = cadences, Target = new(rate, 0, 0, Eclipse with { Depth = period < 2 ? 0.01 : 0 }) });

        var result = Fit(sim, new(), Eclipse with { PeriodDays = period, MidDays = middle });

        Assert.Null(result.DifferenceImages[0].Signal);
        Assert.Contains(reason, SignalWords.Statement(result.DifferenceImages[0], result.Fit), StringComparison.Ordinal);
        Assert.DoesNotContain(result.Warnings, warning => warning.Message.Contains("The signal", StringComparison.Ordinal));
    }

    // The figures in docs/reports.md are from a count of 1,000, which takes minutes.
    [Theory]
    [InlineData("Scene", 32)]
    [InlineData("Isolated", 16)]
    public void InCrowdsWithDriftAndAWrongPrf_TheErrorCoversTheTruth_AndTheTargetIsSeldomDoubted(string model, int count)
    {
        var trials = Enumerable.Range(0, count).AsParallel().Select(seed => Trial(seed, PipelineRuns.With(model))).ToList();

        var placed = trials.Where(trial => trial.Signal is not null).ToList();
        foreach (var group in trials.GroupBy(trial => (trial.Offset switch { 0 => "0", < 0.7 => "0.4 to 0.7", < 1 => "0.7 to 1", _ => "1 to 3" }, trial.Deep)).OrderBy(group => group.Key))
        {
            var signals = group.Where(trial => trial.Signal is not null).ToList();
            output.WriteLine($"{model} {group.Key}: {group.Count()} trials, {signals.Count} placed, {signals.Count(trial => trial.Miss < 2 * trial.Signal!.Error)} within two errors, "
                + $"{signals.Count(trial => trial.Signal!.IsOffTarget)} warned of");
        }

        Assert.InRange(placed.Count, 0.6 * count, count);
        Assert.InRange(placed.Average(trial => trial.Miss < 2 * trial.Signal!.Error ? 1.0 : 0), 0.9, 1);
        Assert.InRange(placed.Where(trial => trial.Offset == 0).Average(trial => trial.Signal!.IsOffTarget ? 1.0 : 0), 0, 0.025);
        Assert.InRange(placed.Where(trial => trial.Offset > 1).Average(trial => trial.Signal!.IsOffTarget ? 1.0 : 0), 0.9, 1);
    }

    private static (double Offset, bool Deep, SignalPosition? Signal, double Miss) Trial(int seed, PipelineSettings settings)
    {
        var random = new Random(seed);
        var rate = 500 * Math.Pow(100, random.NextDouble());
        var offset = seed % 2 == 0 ? 0 : 0.4 * Math.Pow(7.5, random.NextDouble());
        var deep = seed % 4 > 1;

        // One cadence's noise, in e-/s, is roughly this.
        var noise = Math.Sqrt((rate + 2500) / 1400);
        var loss = Math.Min(noise * (deep ? 20 * Math.Pow(20, random.NextDouble()) : 1.5 * Math.Pow(4, random.NextDouble())), rate / 2);
        var period = Math.Pow(10, random.NextDouble());
        var transit = new Transit(period * random.NextDouble(), 0.1 * Math.Cbrt(period), offset == 0 ? loss / rate : 0.6, period, 0.15);
        var spots = new Oscillation(1 + (8 * random.NextDouble()), 0.01 * random.NextDouble());
        var target = new SimulatedStar(rate, random.NextDouble() - 0.5, random.NextDouble() - 0.5, offset == 0 ? [spots, transit] : [spots]);
        var (sin, cos) = Math.SinCos(Math.Tau * random.NextDouble());
        var source = offset == 0 ? target : new(loss / 0.6, target.Dx + (offset * cos), target.Dy + (offset * sin), transit);
        var crowd = SceneRuns.Crowd(seed, nearest: 1.5);
        var scene = crowd with
        {
            Prf = SimulatedOptics.Prf(0.3 + (0.4 * random.NextDouble()), 0.3 + (0.4 * random.NextDouble())),
            Target = target,
            Neighbours = offset == 0 ? crowd.Neighbours : [.. crowd.Neighbours, source],
            Pointing = new(0.01 * random.NextDouble(), 0.4 * (random.NextDouble() - 0.5), 0.4 * (random.NextDouble() - 0.5)),
            Recovery = new(0.8, 0.03 * random.NextDouble(), 0.2 * random.NextDouble(), -0.1),
            Sky = new(120, SlopeX: 0.004, ScatteredLight: days => 400 * Math.Exp(-days / 0.4)),
            FlatFieldError = 0.005,
            CosmicRaysPerFrame = 0.05,
        };

        var signal = Fit(SimulatedPixels.Of(scene), settings with { Correct = false }, transit).DifferenceImages[0].Signal;
        return (offset, deep, signal, signal?.Position.DistanceTo(scene.PositionOf(source)) ?? double.NaN);
    }

    private static TransitMask MaskOf(SimulatedPixels sim, Transit transit) => new(transit.PeriodDays, sim.File.Time.Span[0] + transit.MidDays, transit.DurationDays);

    private static TargetResult Fit(SimulatedPixels sim, PipelineSettings settings, Transit transit, bool catalog = false) =>
        sim.Fit(settings with { Detrend = new() { Transits = [MaskOf(sim, transit)] } }, PipelineRuns.Prf, catalog);
}
