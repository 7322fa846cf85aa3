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

    /// <summary>The lock, or null if another holds it.</summary>
    public static FileLock? TryAcquire(string path)
    {
        try
        {
            // With these options the runtime checks, once it has the lock, that the last holder has not deleted the file meanwhile.
            return new(new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose));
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
            File.OpenHandle(path).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return IsContention(error);
        }
    }

    public void Dispose() => file.Dispose();

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK as Linux and the BSDs number it.
    private static bool IsContention(IOException error) =>
        error.HResult == (OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
