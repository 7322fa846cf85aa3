namespace Photometry.Core.Imaging;

/// <summary>Thins a long series of rows for statistics that need no more than a fair sample.</summary>
internal static class RowSample
{
    /// <summary>
    /// All the rows, or one from each of <paramref name="most"/> equal stretches. Its place in the stretch follows the
    /// golden ratio, so that the sample cannot fall into step with a periodic star.
    /// </summary>
    public static int[] Of(ReadOnlySpan<int> rows, int most)
    {
        if (rows.Length <= most)
        {
            return rows.ToArray();
        }

        var sample = new int[most];
        for (var i = 0; i < most; i++)
        {
            var (start, end) = ((long)i * rows.Length / most, (i + 1L) * rows.Length / most);
            var turns = i * 0.6180339887498949;
            sample[i] = rows[(int)(start + (long)((turns - Math.Floor(turns)) * (end - start)))];
        }

        return sample;
    }
}
