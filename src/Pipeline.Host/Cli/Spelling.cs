namespace Pipeline.Host.Cli;

/// <summary>Guesses which known word a mistyped one was meant to be.</summary>
internal static class Spelling
{
    private const int LongestWord = 100;

    /// <summary>" Did you mean 'x'?" for the nearest of <paramref name="known"/>, or nothing if there are none.</summary>
    public static string Suggest(string word, IEnumerable<string> known) =>
        Nearest(word, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    public static string? Nearest(string word, IEnumerable<string> known)
    {
        var typed = word[..Math.Min(word.Length, LongestWord)].ToLowerInvariant();
        return known.MinBy(candidate => Cost(typed, candidate));
    }

    /// <summary>The nearest of <paramref name="known"/>, if it is near enough to have been meant; else null.</summary>
    public static string? Likely(string word, IEnumerable<string> known) =>
        word.Length <= LongestWord && Nearest(word, known) is { } nearest && Cost(word.ToLowerInvariant(), nearest) <= Math.Max(1.5, word.Length / 3.0) ? nearest : null;

    // An abbreviation is as near as one typing error, however much it leaves out. A word that goes on, as "output" does from
    // "out", is a little further, and the more so the less they share.
    private static double Cost(string word, string candidate) => Math.Min(
        EditDistance(word, candidate),
        word.Length >= 4 && candidate.Contains(word, StringComparison.Ordinal) ? 1
        : Math.Min(word.Length, candidate.Length) is > 0 and var shared && word.AsSpan(0, shared).SequenceEqual(candidate.AsSpan(0, shared)) ? 1 + (0.5 / shared)
        : double.PositiveInfinity);

    // Insertions, deletions, substitutions and swaps of neighbours each count one.
    private static int EditDistance(string a, string b)
    {
        var distance = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    distance[i, j] = i + j;
                    continue;
                }

                var best = Math.Min(distance[i - 1, j], distance[i, j - 1]) + 1;
                best = Math.Min(best, distance[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                var swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                distance[i, j] = swapped ? Math.Min(best, distance[i - 2, j - 2] + 1) : best;
            }
        }

        return distance[a.Length, b.Length];
    }
}
