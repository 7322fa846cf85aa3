using System.Collections.Concurrent;
using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Host.Batches;

/// <summary>The mission's templates, from <c>--prf</c> or the cache, and whether they are those that made a result. Thread-safe.</summary>
internal sealed class PrfSource
{
    private readonly ConcurrentDictionary<string, string> hashes = new();
    private readonly TemplateLibrary library;
    private readonly IArchiveLink? archive;

    public PrfSource(BatchRequest request)
    {
        var folder = request.Options.PrfFolder;
        if (folder is not null && !Directory.Exists(folder))
        {
            throw new UsageException($"--prf: {folder} is not a folder. Name the folder of the mission's PRF templates, or give gaussian.");
        }

        library = new(folder is null ? new CacheLayout(request.Options.Archive.CacheFolder).Prf : Path.GetFullPath(folder));
        archive = folder is null ? request.Archive : null;
    }

    /// <summary>The PRF at a place, and the templates that it was made of.</summary>
    public (InterpolatedPrf Prf, List<TemplateStamp> Templates) For(FieldPlace place, CancellationToken cancellation)
    {
        var names = TemplateLibrary.Needed(place).ToList();
        if (archive is not null && names.FindAll(name => library.Find(name) is null) is [_, ..] missing)
        {
            archive.FetchTemplates(missing, cancellation);
        }

        return (library.Interpolate(place), names.ConvertAll(name => new TemplateStamp(name.RelativePath, HashOf(name) ?? "")));
    }

    /// <summary>Whether a template is as it was. One that has been cleared from the cache is: the archive would give it again.</summary>
    public bool IsUnchanged(TemplateStamp template) =>
        TemplateName.Parse(template.Name) is { } name && (HashOf(name) is { } hash ? hash == template.Hash : archive is not null);

    private string? HashOf(TemplateName name) =>
        hashes.TryGetValue(name.RelativePath, out var hash) ? hash
        : library.Find(name) is { } path ? hashes[name.RelativePath] = Digest.OfFile(path)
        : null;
}
