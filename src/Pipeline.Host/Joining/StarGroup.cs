using Pipeline.Host.State;

namespace Pipeline.Host.Joining;

/// <summary>The results of one star.</summary>
/// <param name="Name">It names the star's files.</param>
/// <param name="Members">In an order that depends on nothing but themselves.</param>
internal sealed record StarGroup(StarName Name, List<StarResult> Members);
