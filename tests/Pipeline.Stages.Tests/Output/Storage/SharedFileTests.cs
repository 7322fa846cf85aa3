using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Tests.Output.Storage;

/// <summary>The exceptions are those that Windows gives.</summary>
public sealed class SharedFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Change_FileThatIsOpenForAMoment_IsMade(bool isRename)
    {
        var calls = 0;

        SharedFile.Change(folder.PathOf("summary.csv"), () =>
        {
            calls++;
            if (calls <= 3)
            {
                throw isRename ? new UnauthorizedAccessException() : new IOException("in use", SharedFile.SharingViolation);
            }
        });

        Assert.Equal(4, calls);
    }

    [Fact]
    public void Change_FileThatStaysOpen_NamesItAndTheRemedy()
    {
        File.WriteAllText(folder.PathOf("summary.csv"), "old");

        var error = Assert.Throws<FileInUseException>(() => SharedFile.Change(folder.PathOf("summary.csv"), () => throw new UnauthorizedAccessException()));

        Assert.Matches("summary.csv is out of date.*Excel.*Close it", error.Message);
    }

    [Fact]
    public void Change_FullDisk_IsNotTakenForAnOpenFile() =>
        Assert.Throws<IOException>(() => SharedFile.Change(folder.PathOf("summary.csv"), () => throw new IOException("full", 28)));

    // A folder in a lock's place gives the same exception as a lock that is being deleted.
    [Fact]
    public void Lock_DeniedForAMoment_IsGranted_ButNotWaitedForForever()
    {
        var path = Directory.CreateDirectory(folder.PathOf("a.lock")).FullName;
        Assert.Throws<UnauthorizedAccessException>(() => FileLock.TryAcquire(path));

        new Thread(() =>
        {
            Thread.Sleep(30);
            Directory.Delete(path);
        }).Start();

        using var held = FileLock.TryAcquire(path);
        Assert.NotNull(held);
        Assert.Null(FileLock.TryAcquire(path));
    }
}
