using System.Globalization;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.State;

/// <summary>Shows, for as long as it is held, that a process is writing to an output folder.</summary>
internal sealed class RunLease : IDisposable
{
    private readonly OutputFolder folder;
    private readonly FileLock held;

    /// <summary>Creates the folder if need be.</summary>
    public RunLease(OutputFolder folder, TimeProvider clock)
    {
        this.folder = folder;
        var host = new string(Array.FindAll(Environment.MachineName.ToCharArray(), letter => char.IsAsciiLetterOrDigit(letter) || letter == '-'));
        Id = string.Create(CultureInfo.InvariantCulture, $"{clock.GetUtcNow():yyyyMMdd'T'HHmmss'Z'}-{host}-{Environment.ProcessId}-{Random.Shared.Next(1 << 16):x4}");
        folder.Create();
        held = FileLock.Acquire(Path.Combine(folder.Runs, Id), CancellationToken.None);
    }

    /// <summary>The start time, the machine, the process and a random part.</summary>
    public string Id { get; }

    /// <summary>The ids of the runs in progress.</summary>
    public static List<string> Active(OutputFolder folder) =>
        [.. FilesIn(folder.Runs, "*", false).Where(FileLock.IsHeld).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    /// <summary>Deletes the partial files and locks of killed runs. While another run is at work, that is left to it.</summary>
    public void ClearLeftovers()
    {
        // Listed before the leases are looked at: whoever wrote one of these held a lease by then.
        var pattern = $".{new string('?', 32)}{AtomicFile.PartialSuffix}";
        List<string> partials =
        [
            .. FilesIn(folder.Root, pattern, false),
            .. FilesIn(folder.State, pattern, true),
            .. FilesIn(folder.PathOf(OutputFolder.LightCurvesName), pattern, true),
            .. FilesIn(folder.PathOf(OutputFolder.JoinedName), pattern, true),
            .. FilesIn(folder.PathOf(OutputFolder.ReportsName), pattern, true),
        ];
        if (Array.Exists(FilesIn(folder.Runs, "*", false), path => Path.GetFileName(path) != Id && FileLock.IsHeld(path)))
        {
            return;
        }

        partials.ForEach(File.Delete);
        foreach (var path in FilesIn(folder.Locks, "*", false).Concat(FilesIn(folder.Runs, "*", false)))
        {
            if (Path.GetFileName(path) != Id)
            {
                FileLock.TryAcquire(path)?.Dispose();
            }
        }
    }

    public void Dispose() => held.Dispose();

    private static string[] FilesIn(string path, string pattern, bool deep) => Directory.Exists(path)
        ? Directory.GetFiles(path, pattern, new EnumerationOptions { RecurseSubdirectories = deep, AttributesToSkip = FileAttributes.ReparsePoint })
        : [];
}
