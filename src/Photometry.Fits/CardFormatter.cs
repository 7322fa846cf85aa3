using System.Globalization;
using System.Text;

namespace Photometry.Fits;

/// <summary>Turns a header into its blocks of 80-byte cards.</summary>
internal static class CardFormatter
{
    private const int CardBytes = CardParser.CardBytes;

    // What fits between the quotes of one card.
    private const int StringRoom = 68;

    /// <summary>Whether a card's string needs CONTINUE cards.</summary>
    public static bool IsLong(FitsCard card) => card.Value is string text && text.Length + text.AsSpan().Count('\'') > StringRoom;

    public static byte[] Format(IEnumerable<FitsCard> cards)
    {
        var text = new StringBuilder(2 * CardParser.BlockBytes);
        foreach (var card in cards)
        {
            if (CardParser.IsCommentary(card.Keyword))
            {
                AppendCommentary(text, card);
            }
            else if (card.Value is string value)
            {
                AppendString(text, card, value);
            }
            else
            {
                AppendCard(text, card.Keyword.PadRight(8) + "= " + Bare(card.Value).PadLeft(20), card.Comment);
            }
        }

        text.Append("END");
        text.Append(' ', (int)Hdu.Padded(text.Length) - text.Length);
        return Encode(text.ToString());
    }

    /// <summary>One byte for each character, with '?' for whatever is not printable ASCII.</summary>
    public static byte[] Encode(string text)
    {
        var bytes = new byte[text.Length];
        for (var i = 0; i < bytes.Length; i++)
        {
            bytes[i] = text[i] is >= ' ' and <= '~' ? (byte)text[i] : (byte)'?';
        }

        return bytes;
    }

    private static string Bare(object? value)
    {
        if (value is not double real)
        {
            return value is bool logical ? (logical ? "T" : "F") : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        }

        // Without a point the number would read back as an integer.
        var digits = real.ToString("R", CultureInfo.InvariantCulture);
        var exponent = digits.IndexOf('E', StringComparison.Ordinal);
        return digits.Contains('.', StringComparison.Ordinal) ? digits : digits.Insert(exponent < 0 ? digits.Length : exponent, ".0");
    }

    private static void AppendCommentary(StringBuilder text, FitsCard card)
    {
        var rest = card.Comment;
        do
        {
            const int Room = CardBytes - 8;
            var length = rest.Length <= Room ? rest.Length : rest.LastIndexOf(' ', Room) is > 0 and var space ? space : Room;
            AppendCard(text, card.Keyword.PadRight(8) + rest[..length], "");
            rest = rest[length..].TrimStart();
        }
        while (rest.Length > 0);
    }

    private static void AppendString(StringBuilder text, FitsCard card, string value)
    {
        var start = card.Keyword.PadRight(8) + "= '";
        var rest = value.Replace("'", "''", StringComparison.Ordinal);
        if (!IsLong(card))
        {
            AppendCard(text, (start + rest.PadRight(8) + "'").PadRight(30), card.Comment);
            return;
        }

        // Every part ends in '&' and an empty one closes the string, so a value that itself ends in '&' is safe.
        while (rest.Length > 0)
        {
            var length = Math.Min(rest.Length, StringRoom - 1);
            length -= rest.AsSpan(0, length).Count('\'') % 2;
            AppendCard(text, start + rest[..length] + "&'", "");
            start = "CONTINUE  '";
            rest = rest[length..];
        }

        AppendCard(text, "CONTINUE  ''", card.Comment);
    }

    private static void AppendCard(StringBuilder text, string field, string comment)
    {
        var card = comment.Length > 0 && field.Length + 3 < CardBytes ? field + " / " + comment : field;
        text.Append(card.AsSpan(0, Math.Min(card.Length, CardBytes))).Append(' ', Math.Max(0, CardBytes - card.Length));
    }
}
