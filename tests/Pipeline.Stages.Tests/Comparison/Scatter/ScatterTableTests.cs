using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Comparison.Scatter;

public class ScatterTableTests
{
    [Fact]
    public void Measure_SmallCurves_GivesTheFiguresWorkedByHand()
    {
        ScatterCurve[] curves =
        [
            new("joint", new double[] { 10, 12, 17, 99, 99 }, new[] { 0.99, 1, 1.01, 5, 5 }, Scale: 2),
            new("pdcsap", new[] { 24, 24, 24, double.NaN, 24 }, new[] { 0.98, 1, 1.02, double.NaN, 7 }, IsReference: true),
        ];

        var rows = ScatterTable.Measure(TimelineOf([0, 0.1, 0.2, 0.3, 0.4]), curves, [false, false, false, false, true], []).Value;

        Assert.Equal([("all", "joint", 3), ("all", "pdcsap", 3)], rows.Select(row => (row.Window, row.Curve, row.Count)));
        Assert.Equal(24, rows[0].MedianFlux);
        Assert.Equal(2 * Math.Sqrt(13), rows[0].ReducedStd, 1e-12);
        Assert.Equal(0.01, rows[0].DetrendedStd, 1e-12);
        Assert.Equal(14_826, rows[0].RobustPpm, 0.1);
        Assert.Equal(0.5, rows[0].RatioToReference, 1e-12);
        Assert.Equal(1, rows[1].RatioToReference);
    }

    [Fact]
    public void Measure_NoWindowsGiven_SplitsAtLongGapsAndAddsTheWholeSpan() =>
        Assert.Equal(
            [("1", new(0, 0.5), 3), ("2", new(3, 3.1), 2), ("all", new TimeWindow(0, 3.1), 5)],
            Measure([0, 0.1, 0.5, 3, 3.1], []).Value.Select(row => (row.Window, row.Span, row.Count)));

    [Fact]
    public void Measure_GivenWindows_AreUsedAloneAndAnEmptyOneIsReported()
    {
        var (rows, warnings) = Measure([0, 0.1, 0.5, 3, 3.1], [new(0.1, 3), new(7, 8)]);

        Assert.Equal([("1", 3), ("2", 0)], rows.Select(row => (row.Window, row.Count)));
        Assert.Equal((double.NaN, double.NaN), (rows[1].ReducedStd, rows[0].RatioToReference));
        Assert.Contains("7:8", Assert.Single(warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void OwnWindows_ArePooledByCount_AndEmptyOnesIgnored()
    {
        var row = Measure([0, 0.1, 0.2], []).Value[0];
        var noise = CurveNoise.Of(
            [row with { Window = "1", Count = 30, HourPpm = 100 }, row with { Window = "2", Count = 10, HourPpm = 300 }, row with { Window = "3", Count = 0, HourPpm = double.NaN }],
            "joint");

        Assert.Equal(100 * Math.Sqrt(3), noise.Hour, 1e-9);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(120)]
    [InlineData(200)]
    [InlineData(1800)]
    public void HourNoise_WhiteNoiseWithAFlare_FallsAsTheRootOfTheCount(double seconds)
    {
        var (random, perHour) = (new RandomStream(1, 0), (int)(3600 / seconds));
        var days = Enumerable.Range(0, 1500 * perHour).Select(i => i * seconds * 0.9999 / 86_400).ToArray();
        var values = days.Select((_, i) => random.NextNormal() + (i == 77 ? 1e4 : 0)).ToArray();

        Assert.Equal(1, HourNoise.Of(days, values, seconds / 86_400) * Math.Sqrt(perHour), 0.06);
    }

    private static Timeline TimelineOf(double[] days) => Timeline.Of(days, Enumerable.Range(0, days.Length).ToArray(), 0.1);

    private static Warned<List<ScatterRow>> Measure(double[] days, TimeWindow[] windows) =>
        ScatterTable.Measure(TimelineOf(days), [new("joint", days, days)], new bool[days.Length], windows);
}
