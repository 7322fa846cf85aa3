using System.Globalization;
using System.Text;

namespace Photometry.Fits;

/// <summary>Builds a header from its 80-byte cards. No card is an error: one that breaks the rules is kept as text.</summary>
internal sealed class CardParser
{
    public const int CardBytes = 80;
    public const int BlockBytes = 2880;

    private readonly StringBuilder continued = new();

    // A string that ends in '&', held back until the next card shows whether it goes on.
    private FitsCard? open;

    public FitsHeader Header { get; } = new();

    public static bool IsCommentary(string keyword) => keyword is "COMMENT" or "HISTORY" or "";

    /// <summary>Takes one block, and says whether it held END.</summary>
    public bool Parse(ReadOnlySpan<byte> block)
    {
        Span<char> card = stackalloc char[CardBytes];
        for (var at = 0; at < BlockBytes; at += CardBytes)
        {
            Decode(block.Slice(at, CardBytes), card);
            if (card.StartsWith("END     "))
            {
                Close();
                return true;
            }

            if (!card.IsWhiteSpace())
            {
                Take(card);
            }
        }

        return false;
    }

    /// <summary>Only printable ASCII is legal. Tabs and NULs become spaces and other bytes '?', so text is safe to print.</summary>
    public static void Decode(ReadOnlySpan<byte> bytes, Span<char> text)
    {
        if (!bytes.ContainsAnyExceptInRange((byte)' ', (byte)'~'))
        {
            Encoding.ASCII.GetChars(bytes, text);
            return;
        }

        for (var i = 0; i < bytes.Length; i++)
        {
            text[i] = bytes[i] switch { 0 or 9 => ' ', >= 32 and <= 126 => (char)bytes[i], _ => '?' };
        }
    }

    private void Take(ReadOnlySpan<char> text)
    {
        if (open is not null && text.StartsWith("CONTINUE") && ParseValue("", text[8..]) is { Value: string more } next)
        {
            continued.Length--;
            continued.Append(more);
            open = next.Comment.Length > 0 ? open with { Comment = next.Comment } : open;
            if (!more.EndsWith('&'))
            {
                Close();
            }

            return;
        }

        Close();
        var card = ParseCard(text);
        if (card.Value is string value && value.EndsWith('&'))
        {
            open = card;
            continued.Append(value);
        }
        else
        {
            Header.Append(card);
        }
    }

    private void Close()
    {
        if (open is not null)
        {
            Header.Append(open with { Value = continued.ToString().TrimEnd() });
            continued.Clear();
            open = null;
        }
    }

    private static FitsCard ParseCard(ReadOnlySpan<char> text)
    {
        var keyword = text[..8].Trim().ToString().ToUpperInvariant();
        if (keyword == "HIERARCH" && text.IndexOf('=') is > 8 and var equals)
        {
            return ParseValue(text[8..equals].Trim().ToString().ToUpperInvariant(), text[(equals + 1)..]);
        }

        return text[8] == '=' && !IsCommentary(keyword)
            ? ParseValue(keyword, text[9..])
            : new FitsCard(keyword, null, text[8..].TrimEnd().ToString());
    }

    private static FitsCard ParseValue(string keyword, ReadOnlySpan<char> field)
    {
        field = field.Trim();
        var quoted = field.StartsWith('\'');
        var end = quoted ? ClosingQuote(field) : 0;
        var slash = field[end..].IndexOf('/') is >= 0 and var offset ? end + offset : field.Length;
        var comment = slash < field.Length ? field[(slash + 1)..].Trim().ToString() : "";
        var value = quoted ? field[1..end].TrimEnd().ToString().Replace("''", "'", StringComparison.Ordinal) : ParseBare(field[..slash].Trim());
        return new FitsCard(keyword, value, comment);
    }

    private static int ClosingQuote(ReadOnlySpan<char> field)
    {
        for (var i = 1; i < field.Length; i++)
        {
            if (field[i] == '\'' && (++i == field.Length || field[i] != '\''))
            {
                return i - 1;
            }
        }

        return field.Length;
    }

    private static object? ParseBare(ReadOnlySpan<char> token)
    {
        if (token is "" or "T" or "F")
        {
            return token.IsEmpty ? null : token is "T";
        }

        if (long.TryParse(token, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        Span<char> number = stackalloc char[token.Length];
        token.ToUpperInvariant(number);
        number.Replace('D', 'E');
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) && double.IsFinite(real)
            ? real
            : token.ToString();
    }
}
