namespace Photometry.Core.Statistics;

/// <summary>LINQ's OrderBy and Sum for a number of each item. LINQ's own would be compiled again at every start.</summary>
internal static class Sequences
{
    /// <summary>The least first. Equal items keep their order.</summary>
    public static IEnumerable<T> OrderByNumber<T>(this IEnumerable<T> items, Func<T, double> number)
        where T : class => items.Order(Comparer<T>.Create((a, b) => number(a).CompareTo(number(b))));

    public static double SumOf<T>(this IEnumerable<T> items, Func<T, double> number)
        where T : class
    {
        var sum = 0.0;
        foreach (var item in items)
        {
            sum += number(item);
        }

        return sum;
    }
}
