using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Summaries;

/// <summary>The few words that stand beside a target's name, on its page and in the index.</summary>
internal static class TargetMarks
{
    /// <summary>What the star is, then its warnings' codes, by which the index can be filtered.</summary>
    public static List<string> Of(bool saturated, bool blended, bool variable, bool variableNeighbour, double flux, IEnumerable<WarningCode> warnings)
    {
        List<string?> marks =
        [
            saturated ? "saturated" : null,
            blended ? "blended" : null,
            variable ? "variable" : null,
            variableNeighbour ? "neighbour varies" : null,
            flux <= 0 ? "flux not above zero" : null,
            .. warnings.Select(code => code.Name),
        ];
        return [.. marks.OfType<string>().Distinct()];
    }
}
