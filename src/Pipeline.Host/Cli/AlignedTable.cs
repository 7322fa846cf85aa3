namespace Pipeline.Host.Cli;

/// <summary>Aligned columns of plain text, the same on a terminal and in a file.</summary>
/// <param name="headings">One that ends in '&gt;' is of a column that is aligned to the right.</param>
internal sealed class AlignedTable(params string[] headings)
{
    private readonly List<string[]> rows = [Array.ConvertAll(headings, heading => heading.TrimEnd('>'))];

    /// <summary>A number to four significant digits, or more if it has them before the point; "-" for NaN.</summary>
    public static string Figure(double value) => Math.Abs(value) switch
    {
        double.NaN => "-",
        >= 1000 => $"{value:F0}",
        0 => "0",
        >= 1e-4 and var size => value.ToString($"F{3 - (int)Math.Floor(Math.Log10(size))}", provider: null),
        _ => $"{value:0.000e+0}",
    };

    public void Add(params string[] cells) => rows.Add(Array.ConvertAll(cells, TerminalText.Escape));

    public void Write(TextWriter output)
    {
        var widths = headings.Select((_, i) => rows.Max(row => row.ElementAtOrDefault(i)?.Length ?? 0)).ToList();
        foreach (var row in rows)
        {
            output.WriteLine(string.Join("  ", row.Select((cell, i) => headings[i].EndsWith('>') ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i]))).TrimEnd());
        }
    }
}
