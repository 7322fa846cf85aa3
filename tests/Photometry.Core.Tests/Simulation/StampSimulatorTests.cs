using MathNet.Numerics.Statistics;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Simulation;

public class StampSimulatorTests
{
    private static readonly StampScene Quiet = new() { Shape = new(15, 13), Cadences = 100, Sky = new(0), Noiseless = true };

    [Fact]
    public void Run_OneThreadOrSeveral_GivesTheSameFrames()
    {
        var scene = new StampScene { Cadences = 300, Pointing = new(Jitter: 0.02), CosmicRaysPerFrame = 0.1 };

        var one = StampSimulator.Run(scene, threads: 1).Cube.Rates.ToArray();

        Assert.Equal(one, StampSimulator.Run(scene, threads: 4).Cube.Rates.ToArray());
        Assert.NotEqual(one, StampSimulator.Run(scene with { Seed = 2 }).Cube.Rates.ToArray());
    }

    [Fact]
    public void Run_BlankSky_HasPhotonAndReadVariance()
    {
        var rates = StampSimulator.Run(new() { Target = new(0), Cadences = 1000 }).Cube.Rates.ToArray();

        // 48 reads of 1.98 s, with 10 e- of noise each. The variance of 121,000 samples is known to 0.4%.
        Assert.Equal(100, rates.Mean(), 0.02);
        Assert.Equal(1, rates.Variance() / (((100 * 95.04) + 4800) / (95.04 * 95.04)), 0.015);
    }

    [Fact]
    public void Run_TransitAndFlare_ChangeTheLightInTheirCadencesOnly()
    {
        var step = Quiet.CadenceDays;
        var scene = Quiet with { Target = new(1000, 0, 0, new Transit(20 * step, 5 * step, 0.9, 50 * step), new Flare(40.3 * step, 2)) };

        var (cube, truth) = StampSimulator.Run(scene);

        for (var row = 0; row < 100; row++)
        {
            var expected = row == 40 ? 3000 : row % 50 is >= 18 and <= 22 ? 100 : 1000;
            Assert.Equal(expected, truth[row].Flux, 1e-9);
            Assert.Equal(expected, cube.Frame(row).ToArray().Sum(), 1e-3);
        }
    }

    [Fact]
    public void Run_DriftAndDefocus_MoveTheMomentsByAsMuch()
    {
        var scene = Quiet with { Target = new(1000, 0.3, -0.2), Pointing = new(DriftX: 0.4), Defocus = days => days > 0 ? 0.05 : 0 };

        var cube = StampSimulator.Run(scene).Cube;

        (double Mean, double Variance) Moments(int row)
        {
            var frame = cube.Frame(row).ToArray();
            double Moment(int power) => frame.Select((rate, i) => rate * Math.Pow(i % 15, power)).Sum() / 1000;
            return (Moment(1), Moment(2) - (Moment(1) * Moment(1)));
        }

        Assert.Equal(7.1, Moments(0).Mean, 1e-3);
        Assert.Equal(7.5, Moments(99).Mean, 1e-3);
        Assert.Equal(0.05, Moments(99).Variance - Moments(0).Variance, 1e-3);
    }

    [Fact]
    public void Run_ThermalRecovery_StartsAgainAfterTheGapAndDimsTheStarButNotItsTruth()
    {
        var step = Quiet.CadenceDays;
        var scene = Quiet with { Target = new(1000), Gap = new(50 * step, 1), Recovery = new(10 * step, 0.02, 0.1, -0.2), FocusLoss = 0.5 };

        var (cube, truth) = StampSimulator.Run(scene);

        Assert.All([0, 50], first =>
        {
            Assert.Equal((0.02, 0.1, -0.2), (truth[first].Defocus, truth[first].ShiftX, truth[first].ShiftY));
            Assert.Equal(0.02 / Math.E, truth[first + 10].Defocus, 1e-12);
            Assert.Equal(0.1 / Math.E, truth[first + 5].ShiftX, 1e-12);
            Assert.Equal(990, cube.Frame(first).ToArray().Sum(), 1e-2);
        });
        Assert.All(truth, frame => Assert.Equal(1000, frame.Flux));
    }

    [Fact]
    public void Run_FlatFieldError_IsFixedToThePixelsSoThatDriftChangesTheFlux()
    {
        var scene = Quiet with { FlatFieldError = 0.02, Pointing = new(DriftX: 1) };

        var sky = StampSimulator.Run(scene with { Target = new(0), Sky = new(100) }).Cube;
        var star = StampSimulator.Run(scene with { Target = new(1000) }).Cube;

        Assert.Equal(sky.Frame(0).ToArray(), sky.Frame(99).ToArray());
        Assert.Equal(2, sky.Frame(0).ToArray().StandardDeviation(), 0.3);
        Assert.InRange(Math.Abs(star.Frame(0).ToArray().Sum() - star.Frame(99).ToArray().Sum()), 0.2, 20);
    }

    [Fact]
    public void Run_LaterStart_ContinuesTheEphemeris()
    {
        var step = Quiet.CadenceDays;

        var truth = StampSimulator.Run(Quiet with { Target = new(1000, 0, 0, new Transit(20 * step, step, 0.5, 300 * step)), StartDays = 590 * step }).Truth;

        Assert.Equal(30, Assert.Single(truth, frame => frame.Flux < 1000).Cadence);
    }

    [Fact]
    public void Run_GapSkyAndHotPixel_AreWhereTheyWerePut()
    {
        var scene = Quiet with
        {
            Target = new(0),
            Gap = new(50 * Quiet.CadenceDays, 1),
            Sky = new(100, RampPerDay: 72, SlopeY: 0.01),
            HotPixels = [new(3, 6, 500, FromDays: 0.5)],
        };

        var (cube, truth) = StampSimulator.Run(scene);

        Assert.Equal((49, 770), (truth[49].Cadence, truth[50].Cadence));
        Assert.Equal(177 * 0.94, cube.Frame(50)[0], 1e-4);
        Assert.Equal(104.9, cube.Frame(49)[93], 1e-4);
        Assert.Equal(677, cube.Frame(50)[93], 1e-4);
    }

    [Fact]
    public void Run_CosmicRays_StrikeTheFramesThatTheTruthNames()
    {
        var (cube, truth) = StampSimulator.Run(Quiet with { Target = new(0), Cadences = 2000, CosmicRaysPerFrame = 0.2 });

        Assert.InRange(truth.Sum(frame => frame.CosmicRays), 340, 460);
        Assert.All(truth, (frame, row) =>
            Assert.InRange(cube.Frame(row).ToArray().Sum() * 95.04, 10_000 * frame.CosmicRays, 30_000 * frame.CosmicRays));
    }

    [Fact]
    public void Optics_MiddleOfTheField_HoldsTheLightAsTheMissionsPrfDoes()
    {
        var shares = new double[169];
        SimulatedOptics.Prf().Render(new(13, 13), new(6, 6), shares);

        double Within(int reach) => shares.Where((_, i) => Math.Abs((i % 13) - 6) <= reach && Math.Abs((i / 13) - 6) <= reach).Sum();

        Assert.Equal(0.27, Within(0), 0.04);
        Assert.Equal(0.79, Within(1), 0.04);
        Assert.Equal(0.93, Within(2), 0.03);
        Assert.Equal(1, Within(6), 1e-9);
    }
}
