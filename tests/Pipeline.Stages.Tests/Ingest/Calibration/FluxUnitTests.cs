using CsCheck;
using Pipeline.Stages.Ingest.Calibration;

namespace Pipeline.Stages.Tests.Ingest.Calibration;

public class FluxUnitTests
{
    // With a gain of 5 and a live time of 100 s.
    [Theory]
    [InlineData("e-/s", 1.0)]
    [InlineData("electron / s", 1.0)]
    [InlineData("electron s-1", 1.0)]
    [InlineData("electron.s**-1", 1.0)]
    [InlineData("Electrons per second", 1.0)]
    [InlineData("e-/s/pixel", 1.0)]
    [InlineData("e/sec", 1.0)]
    [InlineData("e-", 0.01)]
    [InlineData("electrons/cadence", 0.01)]
    [InlineData("e-/min", 1 / 60.0)]
    [InlineData("ke-/s", 1000.0)]
    [InlineData("10**3 electron s-1", 1000.0)]
    [InlineData("1e-2 e-/s", 0.01)]
    [InlineData("ADU/s", 5.0)]
    [InlineData("ct s-1", 5.0)]
    [InlineData("count", 0.05)]
    [InlineData("mJy", null)]
    [InlineData("erg/s", null)]
    [InlineData("ppm", null)]
    [InlineData("e-/s2", null)]
    public void Unit_GivesItsFactorToElectronsASecond(string text, double? factor) => Assert.Equal(factor, FluxUnit.Parse(text)?.ToRate(5, 100));

    [Fact]
    public void AnyText_IsUnknown_OrHasAPositiveFactor() =>
        Gen.OneOf(Gen.String, Gen.String[Gen.Char["e-/s1 0*^(k"], 0, 9]).Check(text => Assert.InRange(FluxUnit.Parse(text)?.Factor ?? 1, 1e-30, 1e30), 3000);
}
