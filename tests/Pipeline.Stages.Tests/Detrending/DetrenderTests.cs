using CsCheck;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Tests.Detrending;

public class DetrenderTests
{
    private const double Cadence = 1.0 / 144;

    private static readonly double[] Days = [.. Enumerable.Range(0, 1440).Select(i => i * Cadence)];

    public static TheoryData<string> Smoothers { get; } = ["Biweight", "SavitzkyGolay"];

    [Theory]
    [MemberData(nameof(Smoothers))]
    public void TrendOf_StepAcrossAGap_FollowsEachSideAlone(string method)
    {
        var flux = Noisy(day => day < 5 ? 1000 : day < 5.32 ? double.NaN : 2000);

        var trend = TrendOf(Days, flux, Using(method)).Values.ToArray();

        Assert.All(Enumerable.Range(0, Days.Length), i => Assert.Equal(double.IsNaN(flux[i]) ? double.NaN : Days[i] < 5 ? 1000 : 2000, trend[i], 1.0));
    }

    [Theory]
    [InlineData("Biweight", 0.3)]
    [InlineData("Biweight", 1.2)]
    [InlineData("SavitzkyGolay", 0.3)]
    [InlineData("SavitzkyGolay", 1.2)]
    public void TrendOf_MaskedTransitEvenLongerThanTheWindow_KeepsItsDepth(string method, double duration)
    {
        bool InTransit(double day) => Math.Abs(Math.IEEERemainder(day - 2.001, 3)) < duration / 2;
        var flux = Noisy(day => (1000 + (0.5 * day)) * (InTransit(day) ? 0.997 : 1));

        var flat = TrendOf(Days, flux, Using(method) with { Transits = [new(3, -297.999, duration)] }).Normalise(flux);

        Assert.Equal(0.003, 1 - flat.Where((_, i) => InTransit(Days[i])).Average(), 3e-4);
    }

    [Theory]
    [MemberData(nameof(Smoothers))]
    public void TrendOf_RowsInAnyOrderAndScale_GivesTheSameCurve(string method)
    {
        var flux = Noisy(day => 1000 + (10 * Math.Sin(day)));
        var expected = TrendOf(Days, flux, Using(method)).Normalise(flux);

        Gen.Select(Gen.Shuffle(Enumerable.Range(0, Days.Length).ToArray()), Gen.Int[-9, 9]).Check(draw =>
        {
            var shuffled = draw.Item1.Select(i => flux[i] * Math.Pow(10, draw.Item2)).ToArray();

            var flat = TrendOf([.. draw.Item1.Select(i => Days[i])], shuffled, Using(method)).Normalise(shuffled);

            Assert.InRange(draw.Item1.Select((i, row) => Math.Abs(flat[row] - expected[i])).Max(), 0, 1e-7);
        }, 10);
    }

    [Theory]
    [MemberData(nameof(Smoothers))]
    public void TrendOf_RepeatedTimes_GivesEveryRowATrend(string method) =>
        Assert.All(TrendOf([.. Days.Select((_, i) => Days[i / 3 * 3])], Noisy(_ => 1000), Using(method)).Values.ToArray(), value => Assert.Equal(1000, value, 1.0));

    [Fact]
    public void TrendOf_None_IsTheMedianAcrossGaps() =>
        Assert.Equal([102, 102, 102, 102, 102], TrendOf([0, 1, 2, 3, 9], [101, 100, 102, 104, 103], Using("None")).Values.ToArray());

    [Fact]
    public void TrendOf_LonePointBetweenGaps_HasNoTrend()
    {
        var trend = TrendOf([.. Days[..^1], 20], Noisy(_ => 1000), new());

        Assert.Null(trend.Refusal);
        Assert.Equal([1439], Enumerable.Range(0, Days.Length).Where(row => double.IsNaN(trend.Values.Span[row])));
    }

    [Theory]
    [InlineData("Biweight", 0, 0)]
    [InlineData("Biweight", -500, 0)]
    [InlineData("Biweight", 40, -6)]
    [InlineData("SavitzkyGolay", 0.2, 0)]
    [InlineData("None", 0, 0)]
    public void TrendOf_LevelNearZeroOrBelow_IsRefused(string method, double level, double slope)
    {
        var trend = TrendOf(Days, Noisy(day => level + (slope * day)), Using(method));

        Assert.Contains("too near zero", trend.Refusal, StringComparison.Ordinal);
        Assert.All(trend.Values.ToArray(), value => Assert.Equal(double.NaN, value));
    }

    [Fact]
    public void TrendOf_FaintOrWildlyVariableStar_IsNotRefused()
    {
        Assert.Null(TrendOf(Days, Noisy(_ => 2), new()).Refusal);
        Assert.Null(TrendOf(Days, Noisy(day => 1000 + (900 * Math.Sin(day))), new()).Refusal);
    }

    [Fact]
    public void TrendOf_SettingsThatLeaveNothingToSmooth_AreRefused()
    {
        var flux = Noisy(_ => 1000);

        Assert.Contains("fewer than 5 cadences", TrendOf(Days, flux, new() { WindowDays = 2 * Cadence }).Refusal, StringComparison.Ordinal);
        Assert.Contains("segments too short", TrendOf(Days, flux, new() { GapDays = Cadence / 2 }).Refusal, StringComparison.Ordinal);
        Assert.Contains("outside the masked", TrendOf(Days, flux, new() { Transits = [new(100, 5, 20)] }).Refusal, StringComparison.Ordinal);
    }

    private static DetrendSettings Using(string method) => new() { Method = Enum.Parse<DetrendMethod>(method) };

    private static double[] Noisy(Func<double, double> truth)
    {
        var random = new RandomStream(1, 0);
        return [.. Days.Select(day => truth(day) + random.NextNormal())];
    }

    private static Trend TrendOf(double[] days, double[] flux, DetrendSettings settings) =>
        new Detrender(Timeline.Of(days, Enumerable.Range(0, days.Length).ToArray(), Cadence), settings).TrendOf(flux, new double[flux.Length]);
}
