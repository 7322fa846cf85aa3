using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Comparison;

public class ReferenceMatcherTests
{
    private const int Count = 300;

    private static readonly SimulatedPixels Sim = SimulatedPixels.Of(Star with { Cadences = Count, CadenceSeconds = 1800 });
    private static readonly TargetResult Alone = Run(Sim.File);

    // Our own curve at another level: on equal terms, its scatter must come out the same.
    private static readonly ReferenceCurve Twin = new(
        "folder/twin_lc.fits", "SPOC", Sim.File.Time, Sim.File.CadenceNumber, Sim.File.Quality,
        [new("pdcsap", Alone.Fit.Curve.Flux.ToArray().Select((flux, row) => row % 50 < 10 ? double.NaN : 0.8 * flux).ToArray())]);

    [Fact]
    public void Compare_SameCurveWithHoles_HasRatioOneAndLeavesOurOutputAlone()
    {
        var result = Run(Sim.File, reference: Twin);

        Assert.Equal(["joint", "aperture", "pdcsap", "corrected"], result.Scatter.Select(row => row.Curve));
        Assert.All(result.Scatter, row => Assert.Equal(240, row.Count));
        Assert.Equal(0.8, result.Comparison!.JointScale, 1e-12);
        Assert.Equal(1, result.Scatter[0].RatioToReference, 1e-6);
        Assert.Equal(result.Scatter[2].ReducedStd, result.Scatter[0].ReducedStd, 1e-8);
        Assert.Equal(result.Scatter[2].MedianFlux, result.Scatter[1].MedianFlux, 1e-8);
        Assert.Equal(Alone.Fit.Curve.Flux.ToArray(), result.Fit.Curve.Flux.ToArray());
        Assert.Equal(Alone.Flat.Flux.ToArray(), result.Flat.Flux.ToArray());
    }

    [Theory]
    [InlineData(-276, 0)]
    [InlineData(0, 7)]
    [InlineData(600, 1_000_000)]
    public void Compare_NumbersMissingOrOfAnotherCount_PairsByTimeInAnyRowOrder(double seconds, int renumbering)
    {
        var reference = Twin with
        {
            Time = Reversed(Twin.Time).Select(day => day + (seconds / 86_400)).ToArray(),
            CadenceNumber = renumbering == 0 ? [] : Reversed(Twin.CadenceNumber).Select(number => number + renumbering).ToArray(),
            Series = [new("pdcsap", Reversed(Twin.Series[0].Flux).ToArray())],
        };

        var comparison = Run(Sim.File, reference: reference).Comparison!;

        Assert.Equal("time", comparison.PairedBy);
        Assert.Equal(Twin.Series[0].Flux.ToArray(), comparison.Series[0].Flux.ToArray());

        static IEnumerable<T> Reversed<T>(ReadOnlyMemory<T> series) => Enumerable.Reverse(series.ToArray());
    }

    [Theory]
    [InlineData("SPOC", 32, 239)]
    [InlineData("SPOC", 4096, 240)]
    [InlineData("QLP", 4096, 239)]
    public void Compare_ReferencesOwnQuality_ExcludesItsRow(string author, int quality, int count) =>
        Assert.Equal(count, Run(Sim.File, reference: Twin with { Author = author, Quality = Enumerable.Range(0, Count).Select(row => row == 20 ? quality : 0).ToArray() }).Scatter[0].Count);

    [Fact]
    public void Compare_ShorterCadences_AreAveragedOntoOurs()
    {
        var fine = Enumerable.Range(0, 15 * Count).ToArray();

        var result = Run(Sim.File, reference: Unnumbered(fine.Select(i => (i - 7) / 720.0), fine.Select(i => 1e5 + i)));

        Assert.Equal(Enumerable.Range(0, Count).Select(row => 1e5 + (15 * row) + 7), result.Comparison!.Series[0].Flux.ToArray());
        result.AssertWarns("averaged 15 to one");
    }

    [Theory]
    [InlineData(0, 1 / 24.0, "cadences are longer")]
    [InlineData(30, 1 / 48.0, "no usable cadence in common")]
    public void Compare_NoFairPairing_WarnsAndKeepsOurOwnTable(double start, double step, string reason)
    {
        var result = Run(Sim.File, reference: Unnumbered(Enumerable.Range(0, 100).Select(i => start + (i * step)), Enumerable.Repeat(1.0, 100)));

        Assert.Null(result.Comparison);
        Assert.Equal(Alone.Scatter, result.Scatter);
        result.AssertWarns(reason);
    }

    [Fact]
    public void Compare_FirstSeriesAllNaN_FallsBackOnTheNext()
    {
        var result = Run(Sim.File, reference: Twin with { Series = [new("pdcsap", Enumerable.Repeat(double.NaN, Count).ToArray()), new("sap", Twin.Series[0].Flux)] });

        Assert.Equal("sap", Assert.Single(result.Comparison!.Series).Name);
        result.AssertWarns("pdcsap curve of twin_lc.fits has no value");
    }

    [Fact]
    public void Compare_OurLevelNearZero_GivesNoScaleOrRatio()
    {
        var result = Run(SimulatedPixels.Of(Sim.Scene with { Target = new(0) }).File, reference: Twin);

        Assert.Equal((double.NaN, double.NaN, 1), (result.Comparison!.JointScale, result.Scatter[0].RatioToReference, result.Scatter[0].Scale));
    }

    private static ReferenceCurve Unnumbered(IEnumerable<double> days, IEnumerable<double> flux) => Twin with
    {
        Time = days.Select(day => SimulatedPixels.StartTime + day).ToArray(),
        CadenceNumber = default,
        Quality = default,
        Series = [new("sap", flux.ToArray())],
    };
}
