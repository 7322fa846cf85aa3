using Microsoft.Win32.SafeHandles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>A cube on disk.</summary>
internal sealed class FileRanges : IByteRanges
{
    private readonly SafeFileHandle file;
    private readonly DateTime modified;

    /// <exception cref="InputException">It cannot be opened.</exception>
    public FileRanges(string path)
    {
        Name = path;
        file = FitsOpener.Guard(path, () => File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete));
        Length = RandomAccess.GetLength(file);
        modified = File.GetLastWriteTimeUtc(file);
    }

    public string Name { get; }

    public long Length { get; }

    public int Concurrency => 1;

    public Task ReadAsync(long offset, ArraySegment<byte> bytes, CancellationToken cancellation) => FitsOpener.Guard(Name, () =>
    {
        var done = 0;
        while (done < bytes.Count && RandomAccess.Read(file, bytes.AsSpan(done), offset + done) is > 0 and var count)
        {
            done += count;
        }

        return done == bytes.Count && File.GetLastWriteTimeUtc(file) == modified
            ? Task.CompletedTask
            : throw new InputException(ProblemKind.Unreadable, Name, "it was changed during the run", "Run again when it has been written or copied whole.");
    });

    public void Dispose() => file.Dispose();
}
