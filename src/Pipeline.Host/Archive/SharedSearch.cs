using System.Text.Json.Serialization;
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
internal sealed partial class SharedSearch(OutputFolder folder, Shard? shard, TimeProvider clock)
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
        var saved = shard is null ? null : StateFile.Read(path, Json.Default.Saved);
        var found = saved is not null && Serves(saved) ? saved.Restore() : null;
        if (found is null)
        {
            found = search();
            saved = new(clock.GetUtcNow(), [], [.. found.Files.Select(file => file.PixelFile)], [.. found.Failures.Select(SavedFailure.Of)]);
        }

        try
        {
            StateFile.Write(path, shard is null ? saved! : saved! with { Shards = [.. saved.Shards, shard.ToString()] }, Json.Default.Saved);
        }
        catch (IOException)
        {
            // The next shard searches for itself. A full disk is reported by the targets that it fails.
        }

        return found;
    }

    private bool Serves(Saved saved) =>
        !saved.Shards.Contains(shard!.ToString())
        && (clock.GetUtcNow() - saved.Time).Duration() < (saved.Failures.All(failure => failure.Absent) ? AnswerLifetime : FailureLifetime);

    /// <summary>An answer, when it came, and the shards that have had it.</summary>
    private sealed record Saved(DateTimeOffset Time, IReadOnlyList<string> Shards, IReadOnlyList<string> Files, IReadOnlyList<SavedFailure> Failures)
        : StateFile
    {
        /// <summary>Null if a file's name is not one of the archive's.</summary>
        public Resolution? Restore()
        {
            List<IArchiveFile> files = [.. Files.Select(name => (IArchiveFile?)ProductName.Parse(name) ?? CutoutName.Parse(name)).OfType<IArchiveFile>()];
            return files.Count == Files.Count ? new(files, [.. Failures.Select(failure => failure.Restore())]) : null;
        }
    }

    private sealed record SavedFailure(string Name, bool Absent, ProblemKind Kind, string Subject, string Cause, string Remedy)
    {
        public static SavedFailure Of(Unresolved failure) =>
            new(failure.Name, failure.IsAbsence, failure.Error.Kind, failure.Error.Subject, failure.Error.Cause, failure.Error.Remedy);

        public Unresolved Restore() => new(Name, new(Kind, Subject, Cause, Remedy, Absent ? ArchiveFault.Absence(Cause) : null));
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, UseStringEnumConverter = true,
        RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Saved))]
    private sealed partial class Json : JsonSerializerContext;
}
