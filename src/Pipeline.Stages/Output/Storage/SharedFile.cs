namespace Pipeline.Stages.Output.Storage;

/// <summary>
/// Replaces and deletes files that another program may have open. Windows refuses both while it does, for a moment if that is a
/// virus scanner and for hours if it is Excel. Its disks do the same under WSL and over SMB, so every system is treated alike.
/// </summary>
internal static class SharedFile
{
    /// <summary>ERROR_SHARING_VIOLATION, as an HRESULT.</summary>
    public const int SharingViolation = unchecked((int)0x80070020);

    // The pauses double from a millisecond, and so come to a second.
    private const int Retries = 10;

    /// <summary>Renames <paramref name="source"/> over <paramref name="path"/>.</summary>
    /// <exception cref="FileInUseException">What is there stayed in use.</exception>
    public static void Replace(string source, string path) => Change(path, () => File.Move(source, path, overwrite: true));

    /// <exception cref="FileInUseException">It stayed in use.</exception>
    public static void Delete(string path) => Change(path, () => File.Delete(path));

    /// <summary>Deletes a file unless it is in use, and does not wait.</summary>
    public static void DeleteIfFree(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (MayBeInUse(error))
        {
            // Whoever next replaces the file reports it.
        }
    }

    /// <summary>Calls <paramref name="operation"/> again for about a second, while it throws what <paramref name="mayPass"/> accepts.</summary>
    public static T Retry<T>(Func<T> operation, Func<Exception, bool> mayPass)
    {
        for (var retry = 0; ; retry++)
        {
            try
            {
                return operation();
            }
            catch (Exception error) when (retry < Retries && mayPass(error))
            {
                Thread.Sleep(1 << retry);
            }
        }
    }

    /// <summary>Makes a change to the file at <paramref name="path"/>, waiting briefly for other programs to close it.</summary>
    public static void Change(string path, Action change)
    {
        try
        {
            Retry(Succeed, MayBeInUse);
        }
        catch (Exception error) when (MayBeInUse(error) && File.Exists(path))
        {
            throw new FileInUseException(path, error);
        }

        bool Succeed()
        {
            change();
            return true;
        }
    }

    // A rename over an open file is "access denied" (dotnet/runtime issue 79213), and deleting one is a sharing violation.
    private static bool MayBeInUse(Exception error) => error is UnauthorizedAccessException or IOException { HResult: SharingViolation };
}
