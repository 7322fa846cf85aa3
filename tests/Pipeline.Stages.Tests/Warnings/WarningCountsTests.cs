using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Warnings;

public class WarningCountsTests
{
    [Fact]
    public void Kinds_ComeTheGravestFirst_NotTheCommonest()
    {
        var counts = new WarningCounts();

        counts.Add([WarningCode.NoTrend]);
        counts.Add([]);
        counts.Add([WarningCode.SignalOffTarget, WarningCode.NoTrend]);

        Assert.Equal(2, counts.Targets);
        Assert.Equal([(WarningCode.SignalOffTarget, 1), (WarningCode.NoTrend, 2)], counts.ByKind);
    }
}
