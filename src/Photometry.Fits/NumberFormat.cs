using System.Buffers.Binary;

namespace Photometry.Fits;

/// <summary>How numbers are stored, and the general way of decoding them, one at a time.</summary>
/// <param name="Code">The TFORM letter of one value: L, X, B, I, J, K, E or D.</param>
/// <param name="Scale">TSCAL or BSCALE.</param>
/// <param name="Zero">TZERO or BZERO.</param>
/// <param name="Null">TNULL or BLANK.</param>
internal sealed record NumberFormat(char Code, double Scale, double Zero, long? Null)
{
    public bool IsScaled => Scale != 1 || Zero != 0;

    public static NumberFormat OfImage(Hdu hdu) =>
        Of(hdu, hdu.Bits switch { 8 => 'B', 16 => 'I', 32 => 'J', 64 => 'K', -32 => 'E', _ => 'D' }, "BSCALE", "BZERO", "BLANK");

    public static NumberFormat Of(Hdu hdu, char code, string scale, string zero, string blank)
    {
        return new(code, Number(scale, 1), Number(zero, 0), hdu.Header.GetInteger(blank));

        double Number(string keyword, double otherwise) => hdu.Header.Find(keyword)?.Value is null
            ? otherwise
            : hdu.Header.GetDouble(keyword) ?? throw hdu.Malformed($"has a {keyword} that is not a number");
    }

    public void Decode(ReadOnlySpan<byte> cell, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Real(cell, i);
        }
    }

    public double Real(ReadOnlySpan<byte> cell, int index)
    {
        var stored = Code switch
        {
            'E' => BinaryPrimitives.ReadSingleBigEndian(cell[(4 * index)..]),
            'D' => BinaryPrimitives.ReadDoubleBigEndian(cell[(8 * index)..]),
            'L' when cell[index] == 0 => double.NaN,
            _ => Stored(cell, index) is var whole && whole == Null ? double.NaN : whole,
        };
        return IsScaled ? (stored * Scale) + Zero : stored;
    }

    /// <summary>The exact value, or null if it is not a whole number that fits. A null value is given as it is stored.</summary>
    public long? Whole(ReadOnlySpan<byte> cell, int index)
    {
        if (Code is not ('E' or 'D') && Scale == 1 && double.IsInteger(Zero) && Math.Abs(Zero) < 1e20)
        {
            var exact = Zero == 0 ? Stored(cell, index) : Stored(cell, index) + (Int128)Zero;
            return exact >= long.MinValue && exact <= long.MaxValue ? (long)exact : null;
        }

        var real = Real(cell, index);
        return double.IsInteger(real) && Math.Abs(real) < 9e18 ? (long)real : null;
    }

    private long Stored(ReadOnlySpan<byte> cell, int index) => Code switch
    {
        'L' => cell[index] == 'T' ? 1 : 0,
        'X' => (cell[index / 8] >> (7 - (index % 8))) & 1,
        'B' => cell[index],
        'I' => BinaryPrimitives.ReadInt16BigEndian(cell[(2 * index)..]),
        'J' => BinaryPrimitives.ReadInt32BigEndian(cell[(4 * index)..]),
        _ => BinaryPrimitives.ReadInt64BigEndian(cell[(8 * index)..]),
    };
}
