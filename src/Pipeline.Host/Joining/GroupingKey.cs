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
    /// <summary>A catalogue's name for its star, such as tic123 or gaia456; null if only its position tells.</summary>
    public string? Star { get => Tic is { } tic ? $"tic{tic}" : field; init; }

    public static GroupingKey Of(TargetRecord record)
    {
        var identity = SummaryIdentity.Of(record.Summary);
        return new(record.Name, identity.Tic, identity.Position, identity.Sector?.Number ?? int.MaxValue)
        {
            Star = identity.Tic is null ? record.Member?.Star : null,
        };
    }
}
