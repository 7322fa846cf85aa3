using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>What is known of one result of a star before its light curve is read.</summary>
/// <param name="Name">The target's name in its folder.</param>
/// <param name="Identity">Its star and observation.</param>
/// <param name="CadenceSeconds">The time from one cadence to the next.</param>
/// <param name="RelativeNoise">Its point-to-point noise over its median flux; NaN if unknown.</param>
/// <param name="Sampling">Null if unknown.</param>
internal sealed record JoinSource(string Name, TargetIdentity Identity, double CadenceSeconds, double RelativeNoise, Sampling? Sampling);

/// <summary>When a result has a flux. Two results that agree in this are of the same exposures.</summary>
/// <param name="Span">From its first cadence to its last.</param>
/// <param name="Cadences">The number that have a flux.</param>
internal readonly record struct Sampling(TimeWindow Span, int Cadences);
