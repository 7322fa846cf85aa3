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
        Assert.Equal([new(WarningCode.SignalOffTarget, 1), new(WarningCode.NoTrend, 2)], counts.ByKind);
    }
}
