using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Batches;

/// <summary>An input to be done: one target, or a field of them.</summary>
/// <param name="Source">As in <see cref="TargetRecord.Source"/>.</param>
internal sealed record WorkItem(string Source)
{
    /// <summary>Its name in the output folder, unless another input has that too.</summary>
    public TargetName Name { get => field ?? Field?.NameOf(Source) ?? TargetName.Of(Source); init; }

    /// <summary>Null unless many of its stars are to be measured.</summary>
    public FieldSource? Field { get; init; }

    /// <summary>Null for a local file.</summary>
    public RemoteTarget? Remote { get; init; }

    /// <summary>Why it cannot even be tried, if so.</summary>
    public InputException? Problem { get; init; }

    /// <summary>Whether another target of the batch has the same name.</summary>
    public bool NameIsShared { get; init; }

    /// <summary>Whether the command line led to no other input.</summary>
    public bool IsOnlyTarget { get; init; }

    /// <summary>Whether it is a part of a cube.</summary>
    public bool IsTile => Field is not null && Sources.TileOf(Source) is not null;

    /// <summary>What the input is like now; see <see cref="TargetRecord.Input"/>.</summary>
    public FileStamp? StampInput() => Field?.Stamp ?? (Remote is null ? FileStamp.OfInput(Source) : null);
}
