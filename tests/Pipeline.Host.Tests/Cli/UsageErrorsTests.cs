using Pipeline.Host.Cli;

namespace Pipeline.Host.Tests.Cli;

public sealed class UsageErrorsTests
{
    [Theory]
    [InlineData("run in --output o", "Did you mean '--out'?")]
    [InlineData("run in --output-dir=o", "Did you mean '--out'?")]
    [InlineData("run in -o o", "Did you mean '--out'?")]
    [InlineData("run --out o --targets-file a", "Did you mean '--targets'?")]
    [InlineData("run in --out o --neigbours", "Did you mean '--neighbours'?")]
    [InlineData("run in --out o --no-catalog", "Did you mean '--catalog none'?")]
    [InlineData("run in --out o --banana", "There is no option '--banana'.")]
    [InlineData("rnu in --out o", "Did you mean 'run'?")]
    [InlineData("a_tp.fits", "The command is missing. Did you mean: jointphot run a_tp.fits")]
    [InlineData("data/s8 --out o", "Did you mean: jointphot run data/s8 --out o")]
    [InlineData("--tic 5 --sector 1 --out o", "Did you mean: jointphot run --tic 5 --sector 1 --out o")]
    [InlineData("--tic 5 --no-prf", "Did you mean: jointphot fetch --tic 5 --no-prf")]
    [InlineData("sector8 --out o", "Put a command first, such as 'run'.")]
    [InlineData("--out o run in", "as in 'jointphot run --out'.")]
    [InlineData("run --cutout 130.05 -52.92 --out o", "Write: --cutout 130.05,-52.92")]
    [InlineData("fetch --cutout 130.05, -52.92", "Write: --cutout 130.05,-52.92")]
    [InlineData("fetch --cutout 08 40 12 -52 55 12", "Write: --cutout 08:40:12,-52:55:12")]
    [InlineData("fetch --tic 5 --sector 1 2 3", "Write: --sector 1,2,3")]
    [InlineData("fetch --target pi Men", "Write: --target 'pi Men'")]
    [InlineData("run in --out o --mask-transit 3.29 1520.41 0.14", "Write: --mask-transit 3.29,1520.41,0.14")]
    [InlineData("run in --out o --annulus 3 5", "Write: --annulus 3:5")]
    public void Find_CommonSlip_SaysWhatWasMeant(string line, string ending) =>
        Assert.EndsWith(ending, Assert.Single(UsageErrors.Find(Application.Parse(line.Split(' ')))), StringComparison.Ordinal);

    [Theory]
    [InlineData("run --sector 8 sector8 --out o")]
    [InlineData("run --target-pixel 4,5 a_tp.fits --out o")]
    [InlineData("run --out o --sector 8 -- 2019")]
    [InlineData("report --target a out")]
    public void Find_InputAfterAValue_IsNoError(string line) => Assert.Empty(UsageErrors.Find(Application.Parse(line.Split(' '))));
}
