using Photometry.Core.Simulation;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;
using Pipeline.Stages.Warnings;
using static Pipeline.Stages.Tests.Output.Sectors.SectorResults;

namespace Pipeline.Stages.Tests.Output.Sectors;

public class JoinedSignalTests
{
    private static readonly TransitMask Mask = new(2, 1601, 0.1);

    [Fact]
    public void SectorsWarnings_AreKept_OnceForEachCode_TheGravestFirst()
    {
        TargetResult Warned(int sector, params Warning[] warnings) => Steady(sector, 1300 + (27 * sector), 48) with { Warnings = warnings };

        var curve = Join(
            Warned(11, WarningCode.SkyLevel.Because("Dark.")),
            Warned(12, WarningCode.SignalOffTarget.Because("Elsewhere.")),
            Warned(13, WarningCode.SignalOffTarget.Because("Beside it.")));

        Assert.Equal(["In sector 12: Elsewhere. The like was found in sector 13.", "In sector 11: Dark."], curve.Warnings.Select(warning => warning.Message));
        Assert.Equal("signal_off_target sky_level", string.Join(' ', curve.Warnings.Codes()));
    }

    [Theory]
    [InlineData(8.4, true)]
    [InlineData(-8.4, false)]
    public void OffsetsOfTwoSigma_InFourSectors_AreOffTargetTogether_UnlessTheyDisagree(double everyOther, bool isOffTarget)
    {
        // Each sector's WCS has an error of its own, which moves the target and the signal alike.
        SectorSignal Sector(int i, double north) => new(
            Mask, 5, 0.01, 0.001, new SignalPosition(default, 0.2, new(10, 20 + ((i + north) / 3600)), 0.4, 8.4, 0), new SkyPosition(10, 20 + (i / 3600.0)));

        var position = JoinedPosition.Of([Sector(0, 8.4), Sector(1, everyOther), Sector(2, 8.4), Sector(3, everyOther)])!;

        Assert.Equal(isOffTarget ? 8.4 : 0, position.OffsetArcseconds, 1e-3);
        Assert.Equal(isOffTarget ? 4.2 / 2 : 8.4 / Math.Sqrt(3), position.ErrorArcseconds, 1e-3);
        Assert.Equal(isOffTarget, position.IsOffTarget);
    }

    [Fact]
    public void TwoSimulatedSectors_GiveEachDepth_AndTheNeighboursPosition()
    {
        var (transit, eclipse) = (new Transit(1.0, 0.12, 0.01, 2.3), new Transit(0.6, 0.14, 0.5, 1.7));
        var scene = SceneRuns.Shaken with
        {
            CadenceSeconds = 1800,
            Cadences = 500,
            Target = new(10_000, 0, 0, transit),
            Neighbours = [new(400, 2, 0, eclipse)],
        };

        var curve = Join(Sector(11), Sector(12));

        Assert.All(curve.Signals[0].Sectors, sector => Assert.Equal(0.01, sector.Signal.Depth, 0.0007));
        Assert.Equal([false, true], curve.Signals.Select(signal => signal.Position!.IsOffTarget));
        Assert.Equal(2 * 21, curve.Signals[1].Position!.OffsetArcseconds, 2.0);
        Assert.Equal(WarningCode.SignalOffTarget, curve.Warnings[0].Code);

        TargetResult Sector(int number)
        {
            var sim = SimulatedPixels.Of(scene with { Seed = number });
            var start = sim.File.Time.Span[0];
            var result = sim.Fit(new() { Detrend = new() { Transits = [new(2.3, start + 1.0, 0.12), new(1.7, start + 0.6, 0.14)] } });
            return result with { Identity = result.Identity with { Sector = new(number) }, TimeStar = result.TimeStar.ToArray().Select(day => day + (27 * number)).ToArray() };
        }
    }
}
