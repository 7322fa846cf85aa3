namespace Pipeline.Stages.Warnings;

/// <summary>How many targets of a batch have each kind of warning.</summary>
internal sealed class WarningCounts
{
    private readonly Dictionary<WarningCode, int> counts = [];

    /// <summary>The number of targets that have any.</summary>
    public int Targets { get; private set; }

    /// <summary>The gravest first.</summary>
    public IEnumerable<(WarningCode Code, int Targets)> ByKind =>
        counts.OrderBy(count => count.Key.Rank).ThenBy(count => count.Key.Name, StringComparer.Ordinal).Select(count => (count.Key, count.Value));

    /// <param name="codes">One target's, each once.</param>
    public void Add(IReadOnlyList<WarningCode> codes)
    {
        Targets += codes.Count > 0 ? 1 : 0;
        foreach (var code in codes)
        {
            counts[code] = counts.GetValueOrDefault(code) + 1;
        }
    }
}
