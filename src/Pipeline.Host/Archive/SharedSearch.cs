using System.Text.Json;
using Pipeline.Host.Cli;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Archive;

/// <summary>
/// Lets the shards of a batch search the archive once between them. The first to come searches, and leaves the answer in the
/// output folder. A shard that has already had that answer is being run again, so it searches afresh for itself and the rest.
/// </summary>
/// <param name="folder">The batch's output folder.</param>
/// <param name="shard">Null for <c>submit</c>, which always searches, on behalf of the shards to come.</param>
/// <param name="clock">Tells the answer's age.</param>
internal sealed class SharedSearch(OutputFolder folder, Shard? shard, TimeProvider clock)
{
    private static readonly TimeSpan AnswerLifetime = TimeSpan.FromDays(1);

    // A search that failed is shared too, since a struggling server is the last that should be asked fifty times, but not for long.
    private static readonly TimeSpan FailureLifetime = TimeSpan.FromMinutes(10);

    /// <summary>Where the shards keep what they share of the archive: its answers, and the locks that limit their requests.</summary>
    public static string PlaceIn(OutputFolder folder) => Path.Combine(folder.State, "archive");

    /// <param name="question">Says all that the answer depends on.</param>
    /// <param name="search">Asks the archive.</param>
    /// <param name="cancellation">Ends the wait for another shard's search.</param>
    public Resolution Answer(string question, Func<Resolution> search, CancellationToken cancellation)
    {
        Directory.CreateDirectory(PlaceIn(folder));
        var path = Path.Combine(PlaceIn(folder), $"search-{Digest.Of(question)}.json");
        using var turn = FileLock.Acquire(Path.ChangeExtension(path, ".lock"), cancellation);
        var earlier = shard is null ? null : StateFile.Read(path, Parse);
        var saved = earlier is not null && Serves(earlier) ? earlier : new(search(), clock.GetUtcNow(), []);
        try
        {
            StateFile.Write(path, json => Write(json, shard is null ? saved : saved with { Shards = [.. saved.Shards, shard.ToString()] }));
        }
        catch (IOException)
        {
            // The next shard searches for itself. A full disk is reported by the targets that it fails.
        }

        return saved.Found;
    }

    private bool Serves(Saved saved) =>
        !saved.Shards.Contains(shard!.ToString())
        && (clock.GetUtcNow() - saved.Time).Duration() < (saved.Found.Failures.All(failure => failure.IsAbsence) ? AnswerLifetime : FailureLifetime);

    private static void Write(Utf8JsonWriter json, Saved saved)
    {
        json.WriteString("time", saved.Time);
        json.WriteStrings("shards", saved.Shards);
        json.WriteStrings("files", saved.Found.Files.Select(file => file.PixelFile));
        json.WriteObjects("failures", saved.Found.Failures, failure =>
        {
            json.WriteString("name", failure.Name);
            json.WriteBoolean("absent", failure.IsAbsence);
            json.WriteString("kind", failure.Error.Kind.ToString());
            json.WriteString("subject", failure.Error.Subject);
            json.WriteString("cause", failure.Error.Cause);
            json.WriteString("remedy", failure.Error.Remedy);
        });
    }

    private static Saved Parse(JsonElement json) => new(
        new(json.Items("files", name => ParseFile(name.GetString() ?? "")), json.Items("failures", ParseFailure)),
        json.GetProperty("time").GetDateTimeOffset(),
        json.Items("shards", name => name.GetString() ?? ""));

    private static IArchiveFile ParseFile(string name) => (IArchiveFile?)ProductName.Parse(name) ?? CutoutName.Parse(name) ?? throw new FormatException();

    private static Unresolved ParseFailure(JsonElement json) => new(StateFile.Text(json, "name"), new(
        Enum.TryParse<ProblemKind>(StateFile.Text(json, "kind"), out var kind) ? kind : throw new FormatException(),
        StateFile.Text(json, "subject"),
        StateFile.Text(json, "cause"),
        StateFile.Text(json, "remedy"),
        json.GetProperty("absent").GetBoolean() ? ArchiveFault.Absence(StateFile.Text(json, "cause")) : null));

    /// <summary>An answer, when it came, and the shards that have had it.</summary>
    private sealed record Saved(Resolution Found, DateTimeOffset Time, IReadOnlyList<string> Shards);
}
