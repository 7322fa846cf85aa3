using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Joining;

/// <summary>What tells which star a target is of. It is all that joining holds for every target at once, so it is kept small.</summary>
/// <param name="Name">The target's name.</param>
/// <param name="Tic">Its star, if known.</param>
/// <param name="Position">Its position on the sky.</param>
/// <param name="Sector">The greatest number if it is unknown.</param>
internal sealed record GroupingKey(TargetName Name, TicId? Tic, SkyPosition? Position, int Sector)
{
    public static GroupingKey Of(TargetRecord record)
    {
        var identity = SummaryIdentity.Of(record.Summary);
        return new(record.Name, identity.Tic, identity.Position, identity.Sector?.Number ?? int.MaxValue);
    }
}
