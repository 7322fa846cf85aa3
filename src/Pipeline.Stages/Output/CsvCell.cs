using System.Globalization;
using System.Text;

namespace Pipeline.Stages.Output;

/// <summary>One cell: text, a number, a truth value, or nothing (null, NaN or <c>default</c>).</summary>
internal readonly struct CsvCell
{
    private readonly TypeCode type;
    private readonly long bits;

    private CsvCell(TypeCode type, long bits)
    {
        this.type = type;
        this.bits = bits;
    }

    private CsvCell(string? text) => Text = text;

    public string? Text { get; }

    public static implicit operator CsvCell(string? text) => new(text is null ? null : Defuse(text));

    public static implicit operator CsvCell(bool? value) => new(value is { } truth ? (truth ? "true" : "false") : null);

    public static implicit operator CsvCell(int? value) => (long?)value;

    public static implicit operator CsvCell(long? value) => value is { } whole ? new(TypeCode.Int64, whole) : default;

    public static implicit operator CsvCell(float? value) =>
        value is { } real && float.IsFinite(real) ? new(TypeCode.Single, BitConverter.SingleToInt32Bits(real)) : default;

    public static implicit operator CsvCell(double? value) =>
        value is { } real && double.IsFinite(real) ? new(TypeCode.Double, BitConverter.DoubleToInt64Bits(real)) : default;

    /// <summary>Writes the number, if there is one, and gives its length.</summary>
    public int Format(Span<char> digits)
    {
        var length = 0;
        _ = type switch
        {
            TypeCode.Int64 => bits.TryFormat(digits, out length, default, CultureInfo.InvariantCulture),
            TypeCode.Single => BitConverter.Int32BitsToSingle((int)bits).TryFormat(digits, out length, default, CultureInfo.InvariantCulture),
            TypeCode.Double => BitConverter.Int64BitsToDouble(bits).TryFormat(digits, out length, default, CultureInfo.InvariantCulture),
            _ => false,
        };
        return length;
    }

    // Control characters become spaces, so a row is one line and is safe on a terminal. A spreadsheet runs a cell that
    // begins with = + - or @, and where it splits at semicolons, so begins whatever follows one; an apostrophe stops it.
    private static string Defuse(string text)
    {
        var safe = new StringBuilder(text.Length + 1);
        var atStart = true;
        foreach (var original in text)
        {
            var c = char.IsControl(original) ? ' ' : original;
            if (atStart && c is '=' or '+' or '-' or '@')
            {
                safe.Append('\'');
            }

            safe.Append(c);
            atStart = c == ';' || (atStart && (char.IsWhiteSpace(c) || c == '"'));
        }

        return safe.ToString();
    }
}
