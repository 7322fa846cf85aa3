using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>One star's results as one light curve.</summary>
/// <param name="Members">Every result of the star, by sector, also those that gave no row.</param>
/// <param name="Rows">In time order, and no two of the same moment.</param>
internal sealed record JoinedCurve(IReadOnlyList<JoinedMember> Members, JoinedRows Rows)
{
    /// <summary>One for each of the results' transit masks.</summary>
    public IReadOnlyList<JoinedSignal> Signals => field ??= JoinedSignal.Of(Members);

    /// <summary>What a user of the joined curve should know, the gravest first.</summary>
    public IReadOnlyList<Warning> Warnings => field ??= JoinWarnings.Of(Members, Signals);

    public TicId? Tic => Members.Select(member => member.Source.Identity.Tic).FirstOrDefault(tic => tic is not null);

    /// <summary>The star's position in the first sector that gives one.</summary>
    public SkyPosition? Position => Members.Select(member => member.Source.Identity.Position).FirstOrDefault(position => position is not null);

    public double? TessMagnitude => Members.Select(member => member.Source.Identity.TessMagnitude).FirstOrDefault(magnitude => magnitude is not null);

    /// <summary>The members that gave rows.</summary>
    public IEnumerable<JoinedMember> Used => Members.Where(member => member.Rows > 0);

    /// <summary>The sectors that have rows, ascending.</summary>
    public List<int> Sectors => [.. Used.Select(member => member.Source.Identity.Sector?.Number).OfType<int>().Distinct()];

    public string Title => Tic is { } tic
        ? $"TIC {tic}"
        : FormattableString.Invariant($"RA {Position?.RaDegrees:F5}, Dec {Position?.DecDegrees:+0.00000;-0.00000}");
}

/// <summary>One result's part in a joined light curve. One that was never read has only its source and its note.</summary>
/// <param name="Source">Which result it is.</param>
internal sealed record JoinedMember(JoinSource Source)
{
    /// <summary>The number of its cadences that are in the joined curve.</summary>
    public int Rows { get; init; }

    /// <summary>The times of the first and the last of those.</summary>
    public TimeWindow Span { get; init; } = new(double.NaN, double.NaN);

    /// <summary>What its flux was divided by, in e-/s.</summary>
    public double MedianFlux { get; init; } = double.NaN;

    /// <summary>Whether it has a CORR_FLUX, which a result of the first release has not.</summary>
    public bool HasCorrectedFlux { get; init; }

    /// <summary>Whether its systematics were removed. The correction may be off, or have too little to work on.</summary>
    public bool IsCorrected { get; init; }

    /// <summary>Whether its times are barycentred for the star itself.</summary>
    public bool HasStarTime { get; init; }

    public bool IsSaturated { get; init; }

    public bool IsBlended { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>What it found at each of its transit masks.</summary>
    public IReadOnlyList<SectorSignal> Signals { get; init; } = [];

    /// <summary>The version and the settings that it was made with, as text that is only to be compared.</summary>
    public string Recipe { get; init; } = "";

    public IReadOnlyList<TransitMask> Transits { get; init; } = [];

    /// <summary>Why some or all of its cadences were left out; empty if none was.</summary>
    public string Note { get; init; } = "";
}
