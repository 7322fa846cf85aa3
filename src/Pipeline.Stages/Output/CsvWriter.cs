using System.Text;
using nietras.SeparatedValues;

namespace Pipeline.Stages.Output;

/// <summary>
/// Writes comma-separated rows under a header, in UTF-8. Numbers read back bit for bit, a missing or non-finite one is an
/// empty cell, and text can never be taken for a formula by a spreadsheet.
/// </summary>
internal sealed class CsvWriter : IDisposable
{
    private readonly StreamWriter text;
    private readonly SepWriter writer;
    private readonly int width;

    /// <summary>Writes the header at once. The stream is left open.</summary>
    public CsvWriter(Stream stream, IReadOnlyList<string> columns)
    {
        text = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        width = columns.Count;
        writer = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(text, leaveOpen: true);
        WriteRow(Array.ConvertAll([.. columns], name => (CsvCell)name));
    }

    /// <summary>Writes one row, such as <c>WriteRow("joint", 120, 0.5, true)</c>.</summary>
    public void WriteRow(params ReadOnlySpan<CsvCell> cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, width);
        Span<char> digits = stackalloc char[32];
        using var row = writer.NewRow();
        for (var i = 0; i < cells.Length; i++)
        {
            row[i].Set(cells[i].Text is { } words ? words.AsSpan() : digits[..cells[i].Format(digits)]);
        }
    }

    public void Dispose()
    {
        writer.Dispose();
        text.Dispose();
    }
}
