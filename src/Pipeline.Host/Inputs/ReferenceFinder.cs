using System.Collections.Concurrent;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Inputs;

/// <summary>Pairs targets with reference light curves, as <c>--reference</c> says. Thread-safe.</summary>
internal sealed class ReferenceFinder
{
    private readonly ConcurrentDictionary<string, Lazy<ReferenceIndex>> byFolder = new();
    private readonly ProbeCache probes;
    private readonly ReferenceIndex? index;
    private readonly TargetIdentity? identity;
    private readonly string? file;

    /// <param name="reference">As in <see cref="RunOptions.Reference"/>.</param>
    /// <param name="probes">Shared with the search for inputs.</param>
    public ReferenceFinder(string? reference, ProbeCache probes)
    {
        this.probes = probes;
        LooksBesideInputs = reference is null;
        if (reference is null or RunOptions.NoReference)
        {
            return;
        }

        if (Directory.Exists(reference))
        {
            var walk = new FolderWalk((folder, error) => throw new UsageException($"--reference: {folder} cannot be listed. Check its permissions.", error));
            index = new(walk.FilesUnder(reference), probes);
            return;
        }

        file = Path.GetFullPath(reference);
        identity = ReferenceIdentity.Of(file);
    }

    public bool LooksBesideInputs { get; }

    /// <summary>Whether the user named a file or a folder.</summary>
    public bool IsNamed => file is not null || index is not null;

    /// <summary>The path of a target's reference, or null.</summary>
    /// <param name="input">The pixel file.</param>
    /// <param name="target">Its star and sector.</param>
    /// <param name="cadenceDays">Its cadence.</param>
    /// <param name="isOnlyTarget">If so, a named file can only have been meant for it, and one of another star is refused.</param>
    public string? Find(string input, TargetIdentity target, double cadenceDays, bool isOnlyTarget)
    {
        if (identity is null)
        {
            return (LooksBesideInputs ? Beside(input) : index)?.Find(input, target, cadenceDays);
        }

        if (!ReferenceIdentity.Conflict(identity, target))
        {
            return file;
        }

        return isOnlyTarget ? throw ReferenceIdentity.Mismatch(file!, identity, input, target) : null;
    }

    // A folder that can be read from but not listed just has no references.
    private ReferenceIndex Beside(string input) => byFolder.GetOrAdd(Path.GetDirectoryName(ZipMember.ArchiveOf(input) ?? input)!, folder => new(() =>
        new(new FolderWalk((_, _) => { }).Entries(folder).OfType<FileInfo>().Select(entry => entry.FullName).Where(FitsNames.IsCandidate), probes))).Value;
}
