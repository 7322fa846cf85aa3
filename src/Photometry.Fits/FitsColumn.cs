using System.Globalization;

namespace Photometry.Fits;

/// <summary>One column of a binary table that is being read.</summary>
public sealed class FitsColumn
{
    internal FitsColumn(Hdu hdu, int number, int offset)
    {
        string Key(string stem) => Hdu.Numbered(stem, number);

        Name = hdu.Header.GetString(Key("TTYPE"))?.Trim() ?? "";
        Unit = hdu.Header.GetString(Key("TUNIT"))?.Trim() ?? "";
        Number = number;
        Offset = offset;

        var form = hdu.Header.GetString(Key("TFORM")).AsSpan().Trim();
        var letter = form.IndexOfAnyExceptInRange('0', '9');
        var repeat = 1;
        TypeCode = letter < 0 ? '?' : char.ToUpperInvariant(form[letter]);
        var bits = TypeCode switch
        {
            'X' => 1,
            'L' or 'B' or 'A' => 8,
            'I' => 16,
            'J' or 'E' => 32,
            'K' or 'D' or 'C' or 'P' => 64,
            'M' or 'Q' => 128,
            _ => 0,
        };
        if (bits == 0 || (letter > 0 && !int.TryParse(form[..letter], CultureInfo.InvariantCulture, out repeat)))
        {
            throw hdu.Malformed($"has no valid {Key("TFORM")}");
        }

        var bytes = (((long)repeat * bits) + 7) / 8;
        Bytes = bytes <= FitsLimits.RowBytes ? (int)bytes : throw hdu.TooLarge("bytes in a row", FitsLimits.RowBytes);
        Count = TypeCode is 'C' or 'M' ? 2 * repeat : repeat;
        Dimensions = ParseDimensions(hdu.Header.GetString(Key("TDIM")), repeat) ?? throw hdu.Malformed($"has a {Key("TDIM")} that does not fit its column");
        Format = NumberFormat.Of(hdu, TypeCode switch { 'C' => 'E', 'M' => 'D', _ => TypeCode }, Key("TSCAL"), Key("TZERO"), Key("TNULL"));
    }

    /// <summary>TTYPE; empty if it has none.</summary>
    public string Name { get; }

    /// <summary>TUNIT; empty if it has none.</summary>
    public string Unit { get; }

    /// <summary>Its place among the columns, counted from 1 as in the header's keywords.</summary>
    public int Number { get; }

    /// <summary>The letter of TFORM, such as 'D' for double precision or 'A' for text.</summary>
    public char TypeCode { get; }

    /// <summary>The values in one row's cell. A complex number counts as two, the real part first.</summary>
    public int Count { get; }

    /// <summary>The lengths of TDIM, fastest axis first; without it, the repeat count alone.</summary>
    public IReadOnlyList<int> Dimensions { get; }

    /// <summary>Whether it can be read as numbers. Text and variable-length arrays cannot; logicals and bits are 1 or 0.</summary>
    public bool IsNumeric => TypeCode is not ('A' or 'P' or 'Q');

    internal int Offset { get; }

    internal int Bytes { get; }

    internal NumberFormat Format { get; }

    private int[]? ParseDimensions(string? text, int repeat)
    {
        // On a variable-length column TDIM describes the heap, which is skipped.
        if (string.IsNullOrWhiteSpace(text) || TypeCode is 'P' or 'Q')
        {
            return [repeat];
        }

        var parts = text.Trim(' ', '(', ')').Split(',');
        var lengths = new int[parts.Length];
        double product = 1;
        for (var i = 0; i < parts.Length; i++)
        {
            if (!int.TryParse(parts[i], CultureInfo.InvariantCulture, out lengths[i]) || lengths[i] < 0)
            {
                return null;
            }

            product *= lengths[i];
        }

        return product <= repeat ? lengths : null;
    }
}
