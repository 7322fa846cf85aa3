namespace Pipeline.Stages.Reports.Summaries;

/// <summary>The few words that stand beside a target's name, on its page and in the index.</summary>
internal static class TargetMarks
{
    public static List<string> Of(bool saturated, bool blended, bool variable, IEnumerable<string> otherStars, double flux, int warnings)
    {
        List<string?> marks =
        [
            saturated ? "saturated" : null,
            blended ? "blended" : null,
            variable ? "variable" : null,
            .. otherStars,
            flux <= 0 ? "flux not above zero" : null,
            warnings == 0 ? null : warnings == 1 ? "1 warning" : $"{warnings} warnings",
        ];
        return [.. marks.OfType<string>()];
    }

    /// <summary>The marks for variation that is not the target's.</summary>
    public static IEnumerable<string> OfOtherStars(bool variableNeighbour, bool signalOffTarget)
    {
        if (variableNeighbour)
        {
            yield return "neighbour varies";
        }

        if (signalOffTarget)
        {
            yield return "signal off target";
        }
    }
}
