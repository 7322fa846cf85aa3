namespace Pipeline.Stages.Fetch;

/// <summary>What a request is for, in the words of the error that says it could not be obtained.</summary>
/// <param name="Name">Such as a file name, or "TIC 25155310, sector 1".</param>
/// <param name="ByHand">A sentence on how to supply it without the archive.</param>
internal readonly record struct RequestSubject(string Name, string ByHand)
{
    /// <summary>What to do if the archive answers that it has no such thing.</summary>
    public string IfAbsent { get; init; } = "Check the target, the sector and --cadence.";

    /// <summary>What to do if the cache lacks it and the archive may not be asked.</summary>
    public string IfOffline { get; init; } = "Run without --offline, or first run `jointphot fetch` on the same targets where there is a network.";
}
