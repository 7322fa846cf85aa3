namespace Pipeline.Stages.Warnings;

/// <summary>How many targets have one kind of warning.</summary>
internal sealed record WarningCount(WarningCode Code, int Targets);

/// <summary>How many targets of a batch have each kind of warning.</summary>
internal sealed class WarningCounts
{
    private readonly Dictionary<WarningCode, int> counts = [];

    /// <summary>The number of targets that have any.</summary>
    public int Targets { get; private set; }

    /// <summary>The gravest first.</summary>
    public IEnumerable<WarningCount> ByKind =>
        counts.Keys.OrderBy(code => code.Rank).ThenBy(code => code.Name, StringComparer.Ordinal).Select(code => new WarningCount(code, counts[code]));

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
