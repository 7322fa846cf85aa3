using System.Globalization;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages;

namespace Pipeline.Host.Tests.Manual;

/// <summary>The tutorial's commands, in order, show what it says that they show. The expected values are the simulation's.</summary>
public sealed class TutorialTests : IDisposable
{
    private const double TransitDepth = 0.005;
    private const double NeighbourDistance = 2.55;

    private readonly Workspace work = new();
    private readonly Queue<string[]> commands = new(ManualPages.Commands("docs/tutorial.md", "sh"));

    private Dictionary<string, string> Summary => Assert.Single(work.Table(work.PathOf("tutorial/results/summary.csv")));

    private string Page => File.ReadAllText(work.PathOf("tutorial/results/reports/simulated.html"));

    private LightCurve Curve => LightCurve.Read(work.PathOf("tutorial/results/lightcurves/simulated_jointphot_lc.fits"));

    [Fact]
    public void EachStep_ShowsWhatTheTutorialSays()
    {
        RunNext("simulate");

        RunNext("run");
        OnlyTheApertureShowsTheSecondCandidate();

        RunNext("run");
        TheFoldedTransitHasItsTrueDepth();

        var terminal = RunNext("run");
        TheSecondCandidateIsOnTheNeighbour(terminal);
        TheCorrectedCurveHasLowerNoiseThanTheReference();

        RunNext("report");
        Assert.Contains("<svg", File.ReadAllText(work.PathOf("tutorial/transit.svg")), StringComparison.Ordinal);

        RunNext("report");
        Assert.Contains("is not on the target", File.ReadAllText(work.PathOf("tutorial/star.html")), StringComparison.Ordinal);
        Assert.Empty(commands);
    }

    public void Dispose() => work.Dispose();

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    /// <summary>The fraction of the flux lost in the middle half of the events, relative to the cadences on both sides.</summary>
    private static double Depth(LightCurve curve, string column, double period, double epoch, double duration)
    {
        var folded = curve.Time.ToArray()
            .Zip(curve.Columns.Numbers(column).ToArray(), (time, flux) => (Phase: Math.Abs(Math.IEEERemainder(time - epoch, period)) / duration, Flux: flux))
            .Where(point => double.IsFinite(point.Flux))
            .ToList();
        var inside = folded.Where(point => point.Phase < 0.25).Average(point => point.Flux);
        var outside = folded.Where(point => point.Phase is > 0.6 and < 1.5).Average(point => point.Flux);
        return 1 - (inside / outside);
    }

    private string RunNext(string command)
    {
        var arguments = commands.Dequeue();
        Assert.Equal(command, arguments[0]);
        using var process = new CliProcess(work.Root, arguments, ("JOINTPHOT_OFFLINE", "1"), ("JOINTPHOT_CACHE", work.PathOf("cache")));
        return process.Finish().Expect(0).Output;
    }

    private void OnlyTheApertureShowsTheSecondCandidate()
    {
        var curve = Curve;
        Assert.Equal(TransitDepth, Depth(curve, "CORR_FLUX", 2.9, 1655.45, 0.12), 0.0005);
        Assert.Equal(0, Depth(curve, "CORR_FLUX", 4.1, 1656.87, 0.164), 0.0005);
        Assert.InRange(Depth(curve, "AP_FLUX", 4.1, 1656.87, 0.164), 0.001, 0.02);
        Assert.Equal(NeighbourDistance, Number(Summary["variable_neighbour_distance_px"]), 0.1);
        Assert.Contains("A neighbour varies", Page, StringComparison.Ordinal);
    }

    private void TheFoldedTransitHasItsTrueDepth()
    {
        Assert.Equal(TransitDepth, Depth(Curve, "CORR_FLAT_FLUX", 2.9, 1655.45, 0.12), 0.0003);
        Assert.Equal("false", Summary["signal_off_target"]);
        Assert.Contains("<h2>Folded light curve</h2>", Page, StringComparison.Ordinal);
        Assert.Matches("(?s)<h2>Fit diagnostics</h2>.*Mean flux", Page);
    }

    private void TheSecondCandidateIsOnTheNeighbour(string terminal)
    {
        Assert.All([terminal, Page], text =>
        {
            Assert.Contains("P = 2.9 d, epoch 1655.45, is consistent with the target", text, StringComparison.Ordinal);
            Assert.Contains("P = 4.1 d, epoch 1656.87, is not on the target", text, StringComparison.Ordinal);
        });
        Assert.Equal("true", Summary["signal_off_target"]);
        Assert.Equal(NeighbourDistance, Number(Summary["signal_offset_px"]), 0.15);
        Assert.Equal(Summary["variable_neighbour"], Summary["signal_nearest_star"]);
    }

    private void TheCorrectedCurveHasLowerNoiseThanTheReference()
    {
        Assert.InRange(Number(Summary["target_ratio_to_reference"]), 0, 0.99);
        Assert.Matches("(?s)<h2>Noise comparison</h2>.*lower noise than simulated SAP", Page);
    }
}
