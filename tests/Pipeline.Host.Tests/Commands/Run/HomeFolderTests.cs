using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Commands.Run;

public sealed class HomeFolderTests
{
    [UnixFact]
    public void Run_OnLocalFiles_LeavesAnEmptyHomeUntouched()
    {
        using var work = new Workspace();
        work.AddPixels("star_tp.fits", 5);
        var home = Directory.CreateDirectory(work.PathOf("home")).FullName;
        var before = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        Directory.SetLastWriteTimeUtc(home, before);

        using var process = new CliProcess(work.Root, ["run", work.In, .. work.Places, "--offline"], ("HOME", home));
        process.Finish().Expect(0);

        // The time would also show a file that was made and deleted again.
        Assert.Equal(before, Directory.GetLastWriteTimeUtc(home));
    }
}
