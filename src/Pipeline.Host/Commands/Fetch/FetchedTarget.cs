using System.Text.Json;
using Pipeline.Host.Cli;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Commands.Fetch;

/// <summary>What <c>fetch</c> got for one target. One that failed keeps the parts that did come.</summary>
/// <param name="Name">The archive's name for its pixel file, a local file's path, or the name of a search that found nothing.</param>
internal sealed record FetchedTarget(string Name)
{
    public CachedFile? Pixels { get; init; }

    public CachedFile? Reference { get; init; }

    public IReadOnlyList<CachedFile> Templates { get; init; } = [];

    public CachedFile? Catalog { get; init; }

    public InputException? Error { get; init; }

    /// <summary>"downloaded" if any part was, "cached", "failed", or in a dry run "listed".</summary>
    public string Status =>
        Error is not null ? "failed"
        : Pixels is null ? "listed"
        : Pixels.Value.Downloaded || Reference?.Downloaded == true || Catalog?.Downloaded == true || Templates.Any(template => template.Downloaded) ? "downloaded"
        : "cached";

    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteString("name", Name);
        json.WriteString("status", Status);
        json.WriteString("pixel_file", Pixels?.Path);
        json.WriteString("reference", Reference?.Path);
        json.WriteStrings("prf", Templates.Select(template => template.Path));
        json.WriteString("catalog", Catalog?.Path);
        json.WriteString("error_kind", Error is null ? null : ErrorMessages.KindOf(Error));
        json.WriteString("error", Error?.Message);
    }
}
