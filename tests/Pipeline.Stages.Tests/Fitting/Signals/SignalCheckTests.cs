using CsCheck;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;
using Pipeline.Stages.Warnings;
using Xunit.Abstractions;

namespace Pipeline.Stages.Tests.Fitting.Signals;

public class SignalCheckTests(ITestOutputHelper output)
{
    // One cadence's flux has an error of about 3 e-/s.
    private static readonly StampScene Field = SceneRuns.Crowd(seed: 1, nearest: 3) with { Target = new(10_000, 0.2, -0.3) };
    private static readonly Transit Eclipse = new(0.9, 0.14, 0.25, 2.7);

    [Theory]
    [InlineData(1.5, 0)]
    [InlineData(0, -1.5)]
    [InlineData(-1, 0.6)]
    public void ShallowEclipsesOfANeighbour_AreFitted_AndLeaveTheTargetsCurve(double dx, double dy)
    {
        var binary = new SimulatedStar(100, 0.2 + dx, -0.3 + dy, Eclipse);
        var sim = SimulatedPixels.Of(Field with { Neighbours = [binary, .. Field.Neighbours] });

        var result = sim.Fit();

        Assert.InRange(Assert.Single(result.Fit.Stars.Skip(1), star => star.Variable).Position.DistanceTo(Field.PositionOf(binary)), 0, 0.25);
        Assert.InRange(10_000 * result.Corrected!.Flux.Depth(sim, Eclipse) / 25, -0.1, 0.1);
    }

    [Theory]
    [InlineData("Scene", 0.5)]
    [InlineData("Isolated", 1.5)]
    public void EclipsesOfAStarThatCannotBeFitted_AreWarnedOf(string model, double dx)
    {
        var result = SimulatedPixels.Of(Field with { Neighbours = [new(300, 0.2 + dx, -0.3, Eclipse)] }).Fit(PipelineRuns.With(model) with { Correct = false });

        Assert.Contains(result.Warnings, warning => warning.Code == WarningCode.SignalOffTarget && warning.Message.StartsWith("The dip", StringComparison.Ordinal));
    }

    [Fact]
    public void NeighboursEclipses_AmongTheTargetsOwnTransits_AreToldFromThem()
    {
        var transit = new Transit(1.6, 0.14, 0.002, 3.3);
        var sim = SimulatedPixels.Of(Field with { Target = Field.Target with { Variations = [transit] }, Neighbours = [new(100, 1.7, -0.3, Eclipse)] });

        var result = sim.Fit();

        Assert.Single(result.Fit.Stars.Skip(1), star => star.Variable);
        Assert.Equal(0.002, result.Corrected!.Flux.Depth(sim, transit), 0.0002);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void WeakSineOfACloseCompanion_IsWarnedOf_WithItsPeriod()
    {
        var result = SimulatedPixels.Of(Field with { Neighbours = [new(300, 0.75, -0.3, new Oscillation(0.795, 0.02))] }).Fit();

        result.AssertWarns("The variation with a period of 0.79");
    }

    [Fact]
    public void IrregularVariationOfACloseCompanion_IsWarnedOf()
    {
        var random = new Random(1);
        Variation[] flicker = [.. Enumerable.Range(0, 200).Select(_ => new Oscillation(0.1 + (2 * random.NextDouble()), 0.01))];

        var result = SimulatedPixels.Of(Field with { Neighbours = [new(300, 0.75, -0.3, flicker)] }).Fit();

        Assert.Contains(WarningCode.SignalOffTarget, result.Warnings.Codes());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EclipsesDownAColumn_AreCalledNoPointSource_WithOrWithoutAnEphemeris(bool ephemeris)
    {
        var sim = SimulatedPixels.Of(Field);
        var file = sim.File.WithPixels((row, pixel, rate) => rate - (pixel % 9 == 4 && Eclipse.Factor(sim.Truth[row].Days, 0) < 1 ? 5 : 0));
        TransitMask[] masks = ephemeris ? [new(2.7, file.Time.Span[0] + 0.9, 0.14)] : [];

        var result = PipelineRuns.Run(file, new() { Correct = false, Detrend = new() { Transits = masks } });

        Assert.Contains("is no point source", Assert.Single(result.Warnings, warning => warning.Code == WarningCode.SignalOffTarget).Message, StringComparison.Ordinal);
        Assert.All(result.DifferenceImages, image => Assert.DoesNotContain("too weak", SignalWords.Statement(image, result.Fit), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(20, 0, 1)]
    [InlineData(-25, 30, 0.3)]
    [InlineData(3, -7, 2)]
    public void Asteroid_IsOneMovingSource_AndLeavesTheTargetsCurve(double speedX, double speedY, double miss)
    {
        var sim = SimulatedPixels.Of(Field);
        var speed = double.Hypot(speedX, speedY);
        var nearest = Field.PositionOf(Field.Target).Offset(-miss * speedY / speed, miss * speedX / speed);
        var trails = sim.Truth.Select(frame => Trail(frame.Days - 9)).ToArray();

        var result = PipelineRuns.Run(sim.File.WithPixels((row, pixel, rate) => rate + (float)trails[row][pixel]), new());

        var warning = Assert.Single(result.Warnings);
        Assert.Equal(WarningCode.MovingSource, warning.Code);
        Assert.Contains(FormattableString.Invariant($"at {speed:F0} pixels a day"), warning.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(result.Fit.Stars.Skip(1), star => star.Variable);
        Assert.Contains((int)Math.Round(9 / Field.CadenceDays), result.RowsWith(FitFlags.PoorFit));
        Assert.All(result.Pulls(sim).ToArray(), pull => Assert.InRange(pull, -5, 5));

        double[] Trail(double days)
        {
            double[] image = new double[81], shares = new double[81];
            for (var step = -2; step <= 2 && Math.Abs(days) * speed < 12; step++)
            {
                var time = days + (step * Field.CadenceDays / 5);
                Field.Prf.Render(Field.Shape, nearest.Offset(speedX * time, speedY * time), shares);
                image = [.. image.Zip(shares, (sum, share) => sum + (300 * share / 5))];
            }

            return image;
        }
    }

    [Fact]
    public void SpellsOfBadPointing_OnABrightStarWithAWrongPrf_InventNoSource()
    {
        var scene = Field with { Prf = SimulatedOptics.Prf(0.4, 0.6), Target = new(100_000, 0.2, -0.3), Neighbours = [], Pointing = new(0.0005) };
        var (usual, jolted) = (SimulatedPixels.Of(scene).File, SimulatedPixels.Of(scene with { Target = new(100_000, 0.19, -0.295), Defocus = _ => 0.006 }).File);
        var rates = jolted.Cube.Rates.ToArray();

        var result = PipelineRuns.Run(usual.WithPixels((row, pixel, rate) => row % 120 is > 59 and < 63 ? rates[(81 * row) + pixel] : rate), new());

        Assert.DoesNotContain(result.Fit.Stars.Skip(1), star => star.Variable);
        Assert.DoesNotContain(WarningCode.SignalOffTarget, result.Warnings.Codes());
    }

    [Fact]
    public void TwoNeighboursThatFlareInTurn_AreNoMovingSource()
    {
        var result = SimulatedPixels.Of(Field with { Neighbours = [new(200, -1.5, 0, new Flare(9, 3, 0.05)), new(200, 2, 0, new Flare(9.15, 3, 0.05))] }).Fit();

        Assert.DoesNotContain(WarningCode.MovingSource, result.Warnings.Codes());
        Assert.Equal(2, result.Fit.Stars.Skip(1).Count(star => star.Variable));
    }

    [Fact]
    public void AnyLengthAndGaps_GiveAResult_AndASteadyStarNoSignal()
    {
        var sim = SimulatedPixels.Of(Field with { Cadences = 400, Shape = new(7, 7), Neighbours = [] });

        Gen.Select(Gen.Int[1, 400], Gen.Int[1, 60], Gen.Int[1, 60]).Check(
            sample =>
            {
                var (count, kept, lost) = sample;
                var result = PipelineRuns.Run(sim.File.WithRows([.. Enumerable.Range(0, count).Where(row => row % (kept + lost) < kept)]), new());
                Assert.DoesNotContain(WarningCode.SignalOffTarget, result.Warnings.Codes());
            },
            16);
    }

    // The manual's figure is from a count of 200.
    [Fact]
    public void TransitOnTheTarget_InCrowdsWithDriftAndAWrongPrf_IsSeldomCalledOffTarget()
    {
        var count = int.Parse(Environment.GetEnvironmentVariable("JOINTPHOT_TRIALS") ?? "24", provider: null);

        var doubted = Enumerable.Range(0, count).AsParallel()
            .SelectMany(seed => Trial(seed).Warnings.Where(warning => warning.Code == WarningCode.SignalOffTarget).Take(1).Select(warning => $"{seed}: {warning}"))
            .ToList();

        output.WriteLine($"{doubted.Count} of {count}\n{string.Join('\n', doubted)}");
        Assert.InRange(doubted.Count, 0, count / 100);
    }

    private static TargetResult Trial(int seed)
    {
        var random = new Random(seed);
        var rate = 300 * Math.Pow(200, random.NextDouble());
        var loss = Math.Min(Math.Sqrt((rate + 2500) / 1400) * 2 * Math.Pow(200, random.NextDouble()), rate / 2);
        var period = Math.Pow(10, random.NextDouble());
        var transit = new Transit(period * random.NextDouble(), 0.1 * Math.Cbrt(period), loss / rate, period, 0.15);
        var spots = new Oscillation(0.5 + (8 * random.NextDouble()), 0.01 * random.NextDouble());
        var scene = SceneRuns.Crowd(seed, nearest: 1.5) with
        {
            Prf = SimulatedOptics.Prf(0.3 + (0.4 * random.NextDouble()), 0.3 + (0.4 * random.NextDouble())),
            Target = new(rate, random.NextDouble() - 0.5, random.NextDouble() - 0.5, spots, transit),
            Pointing = new(0.01 * random.NextDouble(), 0.4 * (random.NextDouble() - 0.5), 0.4 * (random.NextDouble() - 0.5)),
            Recovery = new(0.8, 0.03 * random.NextDouble(), 0.2 * random.NextDouble(), -0.1),
            Sky = new(120, SlopeX: 0.004, ScatteredLight: days => 400 * Math.Exp(-days / 0.4)),
            FlatFieldError = 0.005,
            CosmicRaysPerFrame = 0.05,
        };
        return SimulatedPixels.Of(scene).Fit(prf: PipelineRuns.Prf);
    }
}
