using System.IO.Hashing;
using System.Text;

namespace Pipeline.Stages.Reports.Index;

/// <summary>
/// The rows that the index holds: all of them, or for a very large batch as many as a browser opens at once. It then prefers those
/// with a page, and takes the rest by a hash of their names, so they are a fair sample and the same on every run.
/// </summary>
internal sealed class IndexSample
{
    public const int MostRows = 25_000;

    // Of a larger batch. However many targets are pending or have failed, the plot keeps its points.
    private const int MostUnfinished = MostRows / 10;

    // The row that is least wanted is first in each.
    private readonly PriorityQueue<Kept, long> finished = new();
    private readonly PriorityQueue<Kept, long> unfinished = new();

    /// <summary>How many rows have been added, by status.</summary>
    public Dictionary<string, int> Counts { get; } = [];

    public int Total { get; private set; }

    /// <summary>In the order in which they were added.</summary>
    public IEnumerable<IndexRow> Rows => Contents(finished).Concat(Contents(unfinished)).OrderBy(kept => kept.Place).Select(kept => kept.Row);

    public void Add(IndexRow row)
    {
        Counts[row.Status] = Counts.GetValueOrDefault(row.Status) + 1;
        var chance = XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(row.Star.Name));
        (row.Problem is null ? finished : unfinished).Enqueue(new(Total++, row), (row.Page is null ? 0 : 1L << 32) + chance);
        if (Total > MostRows)
        {
            (unfinished.Count > MostUnfinished ? unfinished : finished).Dequeue();
        }
    }

    private static IEnumerable<Kept> Contents(PriorityQueue<Kept, long> queue)
    {
        foreach (var (kept, _) in queue.UnorderedItems)
        {
            yield return kept;
        }
    }

    private sealed record Kept(int Place, IndexRow Row);
}
