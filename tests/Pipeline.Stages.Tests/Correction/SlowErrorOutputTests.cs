using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Tests.Output.Sectors;

namespace Pipeline.Stages.Tests.Correction;

public class SlowErrorOutputTests
{
    [Fact]
    public void JoinedCurve_HasEachSectorsSlowErrorOverItsMedian_OrNaN()
    {
        var with = SectorResults.Steady(13, 1650, 2, flux: 2000);
        with = with with { Corrected = with.Corrected! with { SlowError = Array.ConvertAll(with.Time.ToArray(), _ => 5.0) } };

        JoinedRow[] rows = [.. SectorResults.Join(with, SectorResults.Steady(14, 1700, 2)).Rows.Span];

        Assert.Equal((0.0025f, float.NaN), (rows[0].SlowError, rows[^1].SlowError));
    }
}
