using Photometry.Fits;

namespace Pipeline.Stages.Output;

/// <summary>One of our own tables as read back, with its columns by name. A table that was skipped has no rows.</summary>
internal sealed class StoredTable(FitsTable table, FitsRows rows)
{
    public int RowCount => rows.Count;

    /// <summary>A column of text that <see cref="Strings"/> gives back whole.</summary>
    public static FitsColumnData TextColumn(string name, IEnumerable<string> values) => FitsColumnData.Strings(name, [.. values.Select(StoredText.Escape)]);

    /// <summary>A column of one number from each item.</summary>
    public static FitsColumnData RealColumn<T>(string name, IReadOnlyList<T> items, Func<T, double> value, string unit = "")
    {
        var values = new double[items.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = value(items[i]);
        }

        return FitsColumnData.Doubles(name, values, unit);
    }

    public bool Has(string name) => table.Find(name) is not null;

    public double[] Reals(string name) => rows.GetDoubles(Scalar(name));

    public int[] Integers(string name) => rows.GetIntegers(Scalar(name));

    public string[] Strings(string name) => Array.ConvertAll(rows.GetStrings(table.Find(name) ?? throw StoredCards.Lacks($"column {name}")), StoredText.Unescape);

    private FitsColumn Scalar(string name) => table.Find(name) is { Count: 1 } column ? column : throw StoredCards.Lacks($"column {name}");
}
