using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fetch;

/// <summary>Something asked for that has no file.</summary>
/// <param name="Name">See <see cref="SearchName"/>.</param>
/// <param name="Error">Why.</param>
internal sealed record Unresolved(string Name, InputException Error)
{
    /// <summary>Whether the archive answered that there is none, and did not merely fail to answer.</summary>
    public bool IsAbsence => Error.InnerException is ArchiveFault { IsAbsence: true };
}

/// <summary>What a search found, and what it did not.</summary>
internal sealed record Resolution(IReadOnlyList<IArchiveFile> Files, IReadOnlyList<Unresolved> Failures)
{
    /// <summary>All of several, in order, with each file once.</summary>
    public static Resolution Join(IReadOnlyList<Resolution> parts) =>
        new([.. parts.SelectMany(part => part.Files).Distinct()], [.. parts.SelectMany(part => part.Failures).DistinctBy(failure => failure.Name)]);
}
