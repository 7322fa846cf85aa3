using Pipeline.Stages.Cadences;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Tests.Detrending;

public sealed class MaskPlausibilityTests
{
    // Half-hour cadences from BTJD 1517 to 1542.
    private static readonly Timeline Sector = Timeline.Of(Enumerable.Range(0, 1200).Select(i => 1517 + (i / 48.0)).ToArray(), Enumerable.Range(0, 1200).ToArray(), 1 / 48.0);

    // Periods in days and durations in hours like those of WASP-126 b, WASP-12 b, K2-141 b, TRAPPIST-1 b, KELT-11 b and pi Men c.
    [Theory]
    [InlineData(3.29, 3.4)]
    [InlineData(1.09, 3.0)]
    [InlineData(0.28, 0.94)]
    [InlineData(1.51, 0.6)]
    [InlineData(4.74, 7.3)]
    [InlineData(6.27, 3.0)]
    public void Warnings_RealPlanet_AreNoneWithAMargin_UnlessItsDurationIsInHours(double period, double hours)
    {
        Assert.Empty(Warnings(new TransitMask(period, 1520.41, 1.5 * hours / 24)));
        Assert.Contains("in hours", Warnings(new TransitMask(period, 1520.41, hours))[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Warnings_HoursForDays_GiveTheFractionMaskedAndTheValueMeant()
    {
        Assert.Collection(
            Warnings(new TransitMask(8.2, 1520.41, 3.4)),
            doubt => Assert.EndsWith("give 0.142.", doubt, StringComparison.Ordinal),
            cover => Assert.Contains("covers 41% of the cadences", cover, StringComparison.Ordinal));
        Assert.Single(Warnings(new TransitMask(60, 1520.41, 5)));
    }

    [Fact]
    public void Warnings_MaskThatCoversNothing_AreOnlyForALikelySlip()
    {
        Assert.Contains("covers no cadence", Assert.Single(Warnings(new TransitMask(900.5, 3.29, 0.14))), StringComparison.Ordinal);
        Assert.Empty(Warnings(new TransitMask(200, 1400, 0.4)));
        Assert.Empty(Warnings(new TransitMask(9999, 1520, 0.5)));
    }

    private static List<string> Warnings(TransitMask mask) =>
        new Detrender(Sector, new() { Transits = [mask] }).MaskWarnings().ConvertAll(warning => warning.Message);
}
