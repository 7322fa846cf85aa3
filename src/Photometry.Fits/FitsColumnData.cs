using System.Runtime.InteropServices;

namespace Photometry.Fits;

/// <summary>A column to write. Its values are given row after row, and are not copied.</summary>
public sealed class FitsColumnData
{
    private FitsColumnData(string name, string unit, char code, int length, int[] dimensions, Encoder encode)
    {
        foreach (var dimension in dimensions)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1, nameof(dimensions));
            Count = checked(Count * dimension);
        }

        Name = name;
        Unit = unit;
        Code = code;
        Dimensions = dimensions;
        Encode = encode;
        Bytes = checked(Count * code switch { 'A' => 1, 'E' or 'J' => 4, _ => 8 });
        RowCount = length % Count == 0 ? length / Count : throw new ArgumentException($"The values of {name} do not fill whole cells.", nameof(dimensions));
    }

    /// <summary>Encodes <paramref name="length"/> values from <paramref name="start"/> on, <paramref name="count"/> to a cell.</summary>
    internal delegate void Encoder(int start, int length, int count, Span<byte> cells, int stride);

    internal string Name { get; }

    internal string Unit { get; }

    internal char Code { get; }

    internal int[] Dimensions { get; }

    internal int Count { get; } = 1;

    internal int Bytes { get; }

    internal int RowCount { get; }

    internal Encoder Encode { get; }

    /// <summary>A column of double-precision numbers.</summary>
    /// <param name="name">Its TTYPE.</param>
    /// <param name="values">Every row's values.</param>
    /// <param name="unit">Its TUNIT, or empty.</param>
    /// <param name="dimensions">The shape of one cell, fastest axis first; none for one value a row.</param>
    /// <exception cref="ArgumentException">The values do not fill a whole number of cells.</exception>
    public static FitsColumnData Doubles(string name, ReadOnlyMemory<double> values, string unit = "", params int[] dimensions) =>
        new(name, unit, 'D', values.Length, dimensions, (start, length, count, cells, stride) =>
            ByteOrder.Scatter64(MemoryMarshal.Cast<double, long>(values.Span.Slice(start, length)), count, cells, stride));

    /// <summary>A column of single-precision numbers.</summary>
    /// <inheritdoc cref="Doubles" />
    public static FitsColumnData Singles(string name, ReadOnlyMemory<float> values, string unit = "", params int[] dimensions) =>
        new(name, unit, 'E', values.Length, dimensions, (start, length, count, cells, stride) =>
            ByteOrder.Scatter32(MemoryMarshal.Cast<float, int>(values.Span.Slice(start, length)), count, cells, stride));

    /// <summary>A column of numbers that are rounded to single precision as they are written.</summary>
    /// <inheritdoc cref="Doubles" />
    public static FitsColumnData RoundedToSingles(string name, ReadOnlyMemory<double> values, string unit = "", params int[] dimensions) =>
        new(name, unit, 'E', values.Length, dimensions, (start, length, count, cells, stride) =>
            ByteOrder.ScatterNarrowed(values.Span.Slice(start, length), count, cells, stride));

    /// <summary>A column of 32-bit integers.</summary>
    /// <inheritdoc cref="Doubles" />
    public static FitsColumnData Integers(string name, ReadOnlyMemory<int> values, string unit = "", params int[] dimensions) =>
        new(name, unit, 'J', values.Length, dimensions, (start, length, count, cells, stride) =>
            ByteOrder.Scatter32(values.Span.Slice(start, length), count, cells, stride));

    /// <summary>A column of text as wide as its longest string. Characters outside printable ASCII are written as '?'.</summary>
    /// <param name="name">Its TTYPE.</param>
    /// <param name="values">One string a row.</param>
    public static FitsColumnData Strings(string name, IReadOnlyList<string> values)
    {
        var width = 1;
        foreach (var value in values)
        {
            width = Math.Max(width, value.Length);
        }

        return new(name, "", 'A', checked(values.Count * width), [width], (start, length, _, cells, stride) =>
        {
            for (var row = 0; row < length / width; row++)
            {
                CardFormatter.Encode(values[(start / width) + row].PadRight(width)).CopyTo(cells[(row * stride)..]);
            }
        });
    }
}
