namespace Pipeline.Host.Tests.Commands.Run;

public sealed class TransitMaskTests : IDisposable
{
    private readonly Workspace work = new();

    public TransitMaskTests() => work.AddPixels("a_tp.fits", 1);

    public void Dispose() => work.Dispose();

    [Fact]
    public void Run_PeriodAndEpochSwapped_IsRefusedWithTheRightOrder_UnlessTheEpochIsAWholeBjd()
    {
        Assert.Contains("as 3.29,1520.41,0.14", work.Run("--mask-transit", "1520.41,3.29,0.14").Expect(2).Error, StringComparison.Ordinal);

        work.Run("--mask-transit", "1520.41,2457003.29,0.14").Expect(0);
    }

    [Fact]
    public void Run_DurationInHours_IsWarnedOfAtOnce_AndInTheResults()
    {
        Assert.StartsWith("warning: --mask-transit 8.2,1520.41,3.4 has", work.Run("--mask-transit", "8.2,1520.41,3.4").Expect(0).Error, StringComparison.Ordinal);

        Assert.Contains("If that is in hours, give 0.142", File.ReadAllText(Path.Combine(work.Out, "summary.csv")), StringComparison.Ordinal);
    }
}
