namespace Pipeline.Stages.Cadences;

/// <summary>Which rows are fitted. An excluded row is counted under one reason, so the counts add up to the rows in.</summary>
/// <param name="Rows">Indices of the rows to fit, ascending.</param>
/// <param name="Flags">For every row of the file, why it is excluded, or None.</param>
/// <param name="Counts">The number of rows by outcome.</param>
internal sealed record CadenceSelection(ReadOnlyMemory<int> Rows, ReadOnlyMemory<FitFlags> Flags, CadenceCounts Counts);

/// <summary>The number of rows by outcome.</summary>
internal readonly record struct CadenceCounts(int Used, int InvalidTime, int QualityMasked, int EmptyFrame)
{
    public int Total => Used + InvalidTime + QualityMasked + EmptyFrame;
}
