namespace Pipeline.Stages.Output.Storage;

/// <summary>
/// An advisory lock between threads, processes and machines. The system releases it when its holder dies, and its file exists
/// only while it is held or after a holder was killed. On a file system that has no locks, it is always granted.
/// </summary>
internal sealed class FileLock : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(20);

    private readonly FileStream file;

    private FileLock(FileStream file) => this.file = file;

    /// <summary>Waits for the lock. The folder of <paramref name="path"/> must exist.</summary>
    public static FileLock Acquire(string path, CancellationToken cancellation)
    {
        while (true)
        {
            if (TryAcquire(path) is { } held)
            {
                return held;
            }

            cancellation.WaitHandle.WaitOne(RetryInterval);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Waits for any one of several locks, whose folder must exist.</summary>
    public static async Task<FileLock> AcquireAnyAsync(IReadOnlyList<string> paths, TimeProvider clock, CancellationToken cancellation)
    {
        while (true)
        {
            if (paths.Select(TryAcquire).FirstOrDefault(held => held is not null) is { } first)
            {
                return first;
            }

            // Uneven waits keep processes from falling into step, in which the same one would always come too late.
            await Task.Delay(RetryInterval * (1 + (3 * Random.Shared.NextDouble())), clock, cancellation);
        }
    }

    /// <summary>The lock, or null if another holds it.</summary>
    public static FileLock? TryAcquire(string path)
    {
        try
        {
            // With these options the runtime checks, once it has the lock, that the last holder has not deleted the file meanwhile.
            return new(SharedFile.Retry(() => new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose), MayBeClosing));
        }
        catch (IOException error) when (IsContention(error))
        {
            return null;
        }
    }

    /// <summary>Whether anyone holds the lock. It writes nothing.</summary>
    public static bool IsHeld(string path)
    {
        try
        {
            SharedFile.Retry(() => File.OpenHandle(path), MayBeClosing).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return IsContention(error);
        }
    }

    public void Dispose() => file.Dispose();

    // Windows denies access to a file whose deletion is pending, as a lock's is while its holder closes it (dotnet/runtime issue 61395).
    // Only its lasting tells a true lack of permission from that.
    private static bool MayBeClosing(Exception error) => error is UnauthorizedAccessException;

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK as Linux and the BSDs number it.
    private static bool IsContention(IOException error) =>
        error.HResult == (OperatingSystem.IsWindows() ? SharedFile.SharingViolation : OperatingSystem.IsLinux() ? 11 : 35);
}
