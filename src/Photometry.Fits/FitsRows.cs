namespace Photometry.Fits;

/// <summary>
/// Consecutive rows of a binary table, still as stored; a column is decoded only when it is asked for. Numbers come row
/// after row, <see cref="FitsColumn.Count"/> to a row, with TSCAL and TZERO applied. Asking a column for what it cannot
/// give, such as numbers from text, throws <see cref="FitsException"/>.
/// </summary>
public readonly struct FitsRows
{
    private readonly ReadOnlyMemory<byte> bytes;
    private readonly int stride;

    internal FitsRows(ReadOnlyMemory<byte> bytes, int stride, int first, int count) =>
        (this.bytes, this.stride, First, Count) = (bytes, stride, first, count);

    /// <summary>The zero-based place of the first of these rows in the table.</summary>
    public int First { get; }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>Some of these rows, counted from the first of them.</summary>
    /// <exception cref="ArgumentOutOfRangeException">They are not all among these.</exception>
    public FitsRows Slice(int start, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)start, (uint)Count, nameof(start));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)(Count - start), nameof(count));
        return new(bytes.Slice(start * stride, count * stride), stride, First + start, count);
    }

    /// <summary>Decodes a column into the start of <paramref name="values"/>. Null values become NaN.</summary>
    public void Read(FitsColumn column, Span<float> values)
    {
        values = values[..Length(column)];
        if (column.Format is { Code: 'E', IsScaled: false })
        {
            ByteOrder.Gather32(Cells(column), stride, column.Count, values);
            return;
        }

        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (float)column.Format.Real(Cell(column, i / column.Count), i % column.Count);
        }
    }

    /// <inheritdoc cref="Read(FitsColumn, Span{float})" />
    public void Read(FitsColumn column, Span<double> values)
    {
        values = values[..Length(column)];
        if (column is { Count: 1, Format: { Code: 'D' or 'E', IsScaled: false } })
        {
            ByteOrder.GatherReals(Cells(column), stride, single: column.Format.Code == 'E', values);
            return;
        }

        for (var row = 0; row < Count; row++)
        {
            column.Format.Decode(Cell(column, row), values.Slice(row * column.Count, column.Count));
        }
    }

    /// <summary>
    /// Decodes a column of whole numbers into the start of <paramref name="values"/>. An unsigned 32-bit value keeps its
    /// bits, and a null value is given as it is stored.
    /// </summary>
    public void Read(FitsColumn column, Span<int> values)
    {
        values = values[..Length(column)];
        if (column.Format is { Code: 'J', IsScaled: false })
        {
            ByteOrder.Gather32(Cells(column), stride, column.Count, System.Runtime.InteropServices.MemoryMarshal.Cast<int, float>(values));
            return;
        }

        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Whole(column, i) is >= int.MinValue and <= uint.MaxValue and var whole
                ? unchecked((int)whole)
                : throw Mismatch(column, "32-bit whole numbers");
        }
    }

    /// <summary>Decodes a column of whole numbers into the start of <paramref name="values"/>. A null value is given as it is stored.</summary>
    public void Read(FitsColumn column, Span<long> values)
    {
        for (var i = Length(column) - 1; i >= 0; i--)
        {
            values[i] = Whole(column, i);
        }
    }

    /// <summary>Decodes a column into a new array. Null values become NaN.</summary>
    public double[] GetDoubles(FitsColumn column)
    {
        var values = new double[Length(column)];
        Read(column, values);
        return values;
    }

    /// <summary>Decodes a column of whole numbers into a new array.</summary>
    public int[] GetIntegers(FitsColumn column)
    {
        var values = new int[Length(column)];
        Read(column, values);
        return values;
    }

    /// <summary>A text column's strings, one a row, without trailing spaces. Bytes outside printable ASCII become '?'.</summary>
    public string[] GetStrings(FitsColumn column)
    {
        var strings = column.TypeCode == 'A' ? new string[Count] : throw Mismatch(column, "text");
        var text = new char[Count == 0 ? 0 : column.Bytes];
        for (var row = 0; row < Count; row++)
        {
            var cell = Cell(column, row);
            cell = cell.IndexOf((byte)0) is >= 0 and var end ? cell[..end] : cell;
            CardParser.Decode(cell, text);
            strings[row] = text.AsSpan(0, cell.Length).TrimEnd().ToString();
        }

        return strings;
    }

    private static FitsException Mismatch(FitsColumn column, string what) =>
        new(FitsFault.Malformed, $"column {column.Name} does not hold {what}");

    private int Length(FitsColumn column) =>
        !column.IsNumeric ? throw Mismatch(column, "numbers")
        : (long)Count * column.Count > FitsLimits.WholeBytes ? throw new FitsException(FitsFault.TooLarge, $"column {column.Name} has too many values")
        : Count * column.Count;

    private long Whole(FitsColumn column, int index) =>
        column.Format.Whole(Cell(column, index / column.Count), index % column.Count) ?? throw Mismatch(column, "whole numbers");

    private ReadOnlySpan<byte> Cell(FitsColumn column, int row) => bytes.Span.Slice((row * stride) + column.Offset, column.Bytes);

    private ReadOnlySpan<byte> Cells(FitsColumn column) => Count == 0 ? default : bytes.Span[column.Offset..];
}
