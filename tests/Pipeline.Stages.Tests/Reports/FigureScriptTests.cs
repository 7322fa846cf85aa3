using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using CsCheck;
using Jint;
using Photometry.Core.Simulation;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Target;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Reports;

/// <summary>Tests the part of the pages' script that needs no browser.</summary>
public sealed class FigureScriptTests : IDisposable
{
    private readonly Engine engine = new Engine(options => options.Strict()).Execute(PageAssets.FigureScript);

    public void Dispose() => engine.Dispose();

    [Fact]
    public void Thinning_LeavesAMarkOnEveryPoint_AndNoneElsewhere() => Gen.Select(Gen.Int[1, 6000], Gen.Long).Check(
        sample =>
        {
            // A noisy band, with one cadence in a hundred anywhere on the panel.
            var random = new Random((int)sample.Item2);
            var xs = Enumerable.Range(0, sample.Item1).Select(i => 50.0 * i / sample.Item1).ToArray();
            var ys = Array.ConvertAll(xs, _ => random.Next(100) == 0 ? 200 * random.NextDouble() : 95 + (10 * random.NextDouble()));
            var strokes = Call<double[]>("(xs, ys) => thin(xs, ys, { x: { min: 0, max: 50 }, y: { min: 0, max: 200 }, width: 50, height: 200 }).strokes", xs, ys);

            var marked = strokes.Chunk(3).SelectMany(stroke => Enumerable.Range((int)stroke[1], (int)stroke[2] - (int)stroke[1] + 1).Select(y => ((int)stroke[0], y)));
            Assert.True(marked.ToHashSet().SetEquals(xs.Zip(ys, (x, y) => ((int)x, (int)(200 - y)))));
            Assert.True(sample.Item1 <= 3000 || strokes.Length / 3 < 300);
        },
        cases: 12);

    [Fact]
    public void Ticks_AreDistinct_Inside_AndSayWhereTheyAre() => Gen.Select(Gen.Double[-1e4, 1e4], Gen.Double[-5, 6]).Check(
        sample =>
        {
            var (min, span) = (sample.Item1, Math.Pow(10, sample.Item2));
            var ticks = Call<JsonElement[]>("linearTicks", min, min + span, 7);

            Assert.InRange(ticks.Length, 2, 8);
            Assert.All(ticks, tick =>
            {
                var said = double.Parse(tick.GetProperty("text").GetString()!.Replace('−', '-'), CultureInfo.InvariantCulture);
                Assert.Equal(tick.GetProperty("at").GetDouble(), said, 1e-4 * span);
                Assert.InRange(said, min - (1e-4 * span), min + (1.0001 * span));
            });
        },
        cases: 100);

    [Fact]
    public void BinnedNoise_OverOneHour_IsTheScatterTables()
    {
        var random = new Random(3);
        var days = Enumerable.Range(0, 900).Where(_ => random.Next(12) > 0).Select(i => i / 144.0).ToArray();
        var values = Array.ConvertAll(days, day => random.NextDouble() + (day is > 2 and < 2.1 ? 30 : 0));

        Assert.Equal(HourNoise.Of(days, values, 1 / 144.0), Call<double>("(days, values) => binnedNoise(days, values, 1 / 144, 6).noise", days, values), 1e-12);
    }

    [Fact]
    public void Means_SkipMissingValues_AndDoNotSpanAGap() => Assert.Equal(
        [[0.5, 3, 10], [2, 7, 9]],
        Call<double[][]>("(time, values) => Object.values(averaged(time, values.map(value => value || NaN), 2)).map(one => [...one])", new[] { 0, 1, 2, 3, 10 }, new[] { 1, 3, 0, 7, 9 }));

    [Fact]
    public void Fold_CountsHoursFromTheNearestEvent_BeforeTheEpochToo() =>
        Assert.Equal([0, 6, -6, -12], Call<double[]>("foldedHours", new[] { 1000, 1003.25, 996.75, 1299.5 }, new { period = 3, epoch = 1000 }));

    [Fact]
    public void Svg_OfARange_ShowsItsTimesAndItsFlareAtTheTop()
    {
        var result = Run(Star with { Target = new(15_000, 0, 0, new Flare(0.25, 0.2)) });
        var start = result.Time.Span[0];
        var svg = XDocument.Parse(FigureSvg.Of(result, new(start + 0.2, start + 0.4)));
        var points = svg.Descendants().First(element => (string?)element.Attribute("stroke") == "#0072B2" && element.Attribute("fill") is not null)
            .Attribute("d")!.Value.Split('M')[1..].Select(mark => Array.ConvertAll(mark.Split(' ', 'v'), text => double.Parse(text, CultureInfo.InvariantCulture))).ToList();

        Assert.InRange(points.Count, 143, 145);
        Assert.Equal(0.25 * 774, Assert.Single(points, point => point[1] < 95)[0], 1.0);
        Assert.Contains(svg.Descendants(), element => element.Value == "Time (BTJD = BJD − 2457000)");
    }

    private T Call<T>(string function, params object[] arguments) =>
        JsonSerializer.Deserialize<T>(engine.Evaluate($"JSON.stringify(({function})(...{JsonSerializer.Serialize(arguments)}))").AsString())!;
}
