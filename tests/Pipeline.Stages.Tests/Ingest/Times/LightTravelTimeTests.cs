using CsCheck;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Tests.Ingest.Times;

public class LightTravelTimeTests
{
    // Expected: astropy's light_travel_time from the Earth's centre.
    [Theory]
    [InlineData(0, 0, 1400.3, 481.069)]
    [InlineData(90, 23.44, 2500.7, 170.479)]
    [InlineData(270, 66.56, 3000.1, 0.095)]
    [InlineData(128.5756, -52.266, 1517.3651, 174.175)]
    [InlineData(200, -80, 5800.9, -187.648)]
    [InlineData(100, -60, 3999.1234, 21.058)]
    public void Correction_IsAstropys(double ra, double dec, double days, double seconds) =>
        Assert.Equal(seconds, 86400 * new LightTravelTime(new(ra, dec)).At(days), 0.1);

    [Fact]
    public void OppositeDirections_HaveOppositeCorrections_WhateverWasAskedBefore() =>
        Gen.Select(Gen.Double[0, 360], Gen.Double[-90, 90], Gen.Double[1300, 9000].Array[2]).Check(draw =>
        {
            var (ra, dec, days) = draw;
            var used = new LightTravelTime(new(ra, dec));
            used.At(days[0]);
            used.At(double.NaN);

            Assert.Equal(-new LightTravelTime(new(ra + 180, -dec)).At(days[1]), used.At(days[1]), 1e-12);
            Assert.InRange(86400 * used.At(days[1]), -513, 513);
        });
}
