using System.Text;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.State;

/// <summary>The last line of index.html: a digest of the tables and the pages that it was made beside. It tells whether the index is current.</summary>
internal sealed class IndexStamp
{
    private readonly OutputFolder folder;
    private readonly byte[] line;

    /// <summary>Takes the stamp that an index of the folder as it now is would have. Its tables must be up to date.</summary>
    public IndexStamp(OutputFolder folder)
    {
        var pages = 0UL;
        if (new DirectoryInfo(folder.PathOf(OutputFolder.ReportsName)) is { Exists: true } reports)
        {
            foreach (var page in reports.EnumerateFiles("*.html", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }))
            {
                pages += Digest.Number($"{Path.GetRelativePath(folder.Root, page.FullName)} {page.Length} {page.LastWriteTimeUtc.Ticks}");
            }
        }

        this.folder = folder;
        var tables = $"{Digest.OfFile(folder.Summary)} {Digest.OfFile(folder.Scatter)} {(File.Exists(folder.Joined) ? Digest.OfFile(folder.Joined) : "")}";
        line = Encoding.ASCII.GetBytes($"<!-- jointphot index {Digest.Of($"{SoftwareVersion.Full} {tables} {pages}")} -->\n");
    }

    /// <summary>Deletes an index that no longer describes the folder. For a run that writes none.</summary>
    public static void WithdrawIfStale(OutputFolder folder)
    {
        if (File.Exists(folder.Index) && !new IndexStamp(folder).IsOnIndex())
        {
            File.Delete(folder.Index);
        }
    }

    public bool IsOnIndex()
    {
        if (!File.Exists(folder.Index))
        {
            return false;
        }

        using var index = File.OpenHandle(folder.Index, share: FileShare.ReadWrite | FileShare.Delete);
        var last = new byte[line.Length];
        RandomAccess.Read(index, last, Math.Max(0, RandomAccess.GetLength(index) - last.Length));
        return last.AsSpan().SequenceEqual(line);
    }

    public void AppendTo(Stream index) => index.Write(line);
}
