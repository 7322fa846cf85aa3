namespace Photometry.Core.Imaging;

/// <summary>Thins a long series of rows for statistics that need no more than a fair sample.</summary>
internal static class RowSample
{
    /// <summary>The rows at <see cref="Indices"/>.</summary>
    public static int[] Of(ReadOnlySpan<int> rows, int most)
    {
        var sample = Indices(rows.Length, most);
        foreach (ref var index in sample.AsSpan())
        {
            index = rows[index];
        }

        return sample;
    }

    /// <summary>
    /// Every index below <paramref name="count"/>, or one from each of <paramref name="most"/> equal stretches. Its place in
    /// the stretch follows the golden ratio, so that the sample cannot fall into step with a periodic star.
    /// </summary>
    public static int[] Indices(int count, int most)
    {
        var sample = new int[Math.Min(count, most)];
        for (var i = 0; i < sample.Length; i++)
        {
            var (start, end) = ((long)i * count / sample.Length, (i + 1L) * count / sample.Length);
            var turns = i * 0.6180339887498949;
            sample[i] = (int)(start + (long)((turns - Math.Floor(turns)) * (end - start)));
        }

        return sample;
    }
}
