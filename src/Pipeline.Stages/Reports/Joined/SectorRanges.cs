namespace Pipeline.Stages.Reports.Joined;

/// <summary>Lists sectors briefly.</summary>
internal static class SectorRanges
{
    /// <summary>Ascending sectors as "1–13, 27, 28".</summary>
    public static string Of(IReadOnlyList<int> sectors)
    {
        List<string> ranges = [];
        var first = 0;
        while (first < sectors.Count)
        {
            var last = first;
            while (last + 1 < sectors.Count && sectors[last + 1] == sectors[last] + 1)
            {
                last++;
            }

            ranges.Add(last == first ? $"{sectors[first]}" : $"{sectors[first]}{(last == first + 1 ? ", " : "–")}{sectors[last]}");
            first = last + 1;
        }

        return ranges.Count > 0 ? string.Join(", ", ranges) : "unknown";
    }
}
