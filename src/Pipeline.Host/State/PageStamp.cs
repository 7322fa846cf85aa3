using System.Text;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.State;

/// <summary>The last line of the index or of a field's page: a digest of what it was made from. It tells whether the page is current.</summary>
/// <param name="kind">A word for the page.</param>
/// <param name="sources">Changes whenever the page would.</param>
internal sealed class PageStamp(string kind, string sources)
{
    private readonly byte[] line = Encoding.ASCII.GetBytes($"<!-- jointphot {kind} {Digest.Of($"{SoftwareVersion.Full} {sources}")} -->\n");

    /// <summary>The stamp that an index of the folder as it now is would have. Its tables must be up to date.</summary>
    public static PageStamp OfIndex(OutputFolder folder)
    {
        var pages = 0UL;
        if (new DirectoryInfo(folder.PathOf(OutputFolder.ReportsName)) is { Exists: true } reports)
        {
            foreach (var page in reports.EnumerateFiles("*.html", new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }))
            {
                pages += Digest.Number($"{Path.GetRelativePath(folder.Root, page.FullName)} {page.Length} {page.LastWriteTimeUtc.Ticks}");
            }
        }

        var tables = $"{Digest.OfFile(folder.Summary)} {Digest.OfFile(folder.Scatter)} {(File.Exists(folder.Joined) ? Digest.OfFile(folder.Joined) : "")}";
        return new("index", $"{tables} {pages}");
    }

    /// <summary>Deletes an index that no longer describes the folder. For a run that writes none.</summary>
    public static void WithdrawStaleIndex(OutputFolder folder)
    {
        if (File.Exists(folder.Index) && !OfIndex(folder).IsOn(folder.Index))
        {
            File.Delete(folder.Index);
        }
    }

    public bool IsOn(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var page = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        var last = new byte[line.Length];
        RandomAccess.Read(page, last, Math.Max(0, RandomAccess.GetLength(page) - last.Length));
        return last.AsSpan().SequenceEqual(line);
    }

    public void AppendTo(Stream page) => page.Write(line);
}
