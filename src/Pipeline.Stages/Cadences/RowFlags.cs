namespace Pipeline.Stages.Cadences;

/// <summary>Each stage gives its own flags, one entry for each row of the file; a result has them all.</summary>
internal static class RowFlags
{
    /// <summary>The flags of both. An empty <paramref name="more"/> adds none.</summary>
    public static FitFlags[] Union(ReadOnlySpan<FitFlags> flags, ReadOnlySpan<FitFlags> more)
    {
        var union = flags.ToArray();
        for (var row = 0; row < more.Length; row++)
        {
            union[row] |= more[row];
        }

        return union;
    }
}
