using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Storage;
using static System.FormattableString;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>
/// The TIC over a large area. It is fetched and cached in the cells of a grid on the sky, so neighbouring tiles, other sectors and
/// other processes never ask for a star again. Thread-safe.
/// </summary>
/// <param name="connection">The archive.</param>
/// <param name="cache">Keeps each answer as a CSV file that --catalog also reads.</param>
/// <param name="warn">Is told of a question to which the archive sent nothing.</param>
internal sealed class TicRegions(ArchiveConnection connection, CacheLayout cache, Action<string> warn)
{
    // No cell of the real sky lacks stars of this magnitude, so an empty answer is known to be wrong.
    private const int ShallowestDepth = 11;

    // To this magnitude cells are 2 degrees wide, and beyond it half a degree. Either holds up to some 100,000 stars in the Galactic plane.
    private const int WideCellDepth = 14;

    private const int NumbersInAQuery = 500;

    /// <summary>At least the stars to some magnitude in some circles; null if there are none.</summary>
    /// <exception cref="InputException">They are neither in the cache nor obtainable.</exception>
    public Catalog? Within(IEnumerable<TicCone> cones, double faintestMagnitude, CancellationToken cancellation)
    {
        var depth = Math.Max(ShallowestDepth, (int)Math.Ceiling(faintestMagnitude));
        return Gather(cones.SelectMany(cone => SkyCell.Covering(cone, depth <= WideCellDepth ? 2 : 0.5)).Distinct().Select(Of), cancellation);

        Question Of(SkyCell cell)
        {
            var cone = cell.Enclosure();
            return new($"to{depth}/{cell}", Invariant($"around {cone.Centre.RaDegrees:F2},{cone.Centre.DecDegrees:F2}"), async (subject, token) =>
                (await TicQuery.StarsAsync(connection, subject, cone, depth, token))
                    .FindAll(row => SkyCell.Of(row.Position("ra", "dec")!.Value, cell.Degrees) == cell));
        }
    }

    /// <summary>The stars of some numbers; null if the TIC has none of them.</summary>
    /// <exception cref="InputException">They are neither in the cache nor obtainable.</exception>
    public Catalog? Numbered(IEnumerable<TicId> numbers, CancellationToken cancellation) => Gather(
        numbers.OrderBy(tic => tic.Value).Chunk(NumbersInAQuery).Select(some => new Question(
            $"lists/{XxHash3.HashToUInt64(Encoding.ASCII.GetBytes(string.Join(' ', some))):x16}",
            $"numbered {some[0]}{(some.Length > 1 ? " and so on" : "")}",
            (subject, token) => TicQuery.StarsAsync(connection, subject, some, token))),
        cancellation);

    private Catalog? Gather(IEnumerable<Question> questions, CancellationToken cancellation)
    {
        var all = questions.ToList();
        var options = new ParallelOptions { MaxDegreeOfParallelism = connection.Options.Connections, CancellationToken = cancellation };
        Parallel.ForEachAsync(all.FindAll(question => !File.Exists(PathOf(question))), options, FetchAsync).GetAwaiter().GetResult();
        return Catalog.Join(all.Select(PathOf).Where(File.Exists).Select(Catalog.Read));
    }

    private async ValueTask FetchAsync(Question question, CancellationToken cancellation)
    {
        var path = PathOf(question);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var turn = await FileLock.AcquireAnyAsync([$"{path}.lock"], connection.Clock, cancellation);
        if (File.Exists(path))
        {
            return;
        }

        var subject = new RequestSubject($"The list of TIC stars {question.Which}", "Or give --catalog a file of TIC or Gaia rows.")
        {
            IfOffline = "Run once without --offline.",
        };
        var rows = await question.AskAsync(subject, cancellation);
        if (rows.Count == 0)
        {
            warn($"{subject.Name} is empty, so stars there may be missed. The next run will ask again.");
            return;
        }

        AtomicFile.Write(path, stream => TicNeighbours.Write(stream, rows));
    }

    private string PathOf(Question question) => Path.Combine(cache.Tic, $"{question.Name}.csv");

    /// <param name="Name">Its answer's path in the cache.</param>
    /// <param name="Which">Follows "TIC stars" in a message.</param>
    /// <param name="AskAsync">Asks the archive.</param>
    private sealed record Question(string Name, string Which, Func<RequestSubject, CancellationToken, Task<List<JsonElement>>> AskAsync);
}
