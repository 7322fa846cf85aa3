using System.Globalization;
using System.Text;

namespace Pipeline.Stages.Output;

/// <summary>
/// Keeps any text whole in FITS, which holds printable ASCII only and drops trailing spaces. Every other character is
/// stored as \uXXXX, the hexadecimal of its UTF-16 unit; so are a last space, and a backslash that would look like an escape.
/// </summary>
internal static class StoredText
{
    public static string Escape(string text)
    {
        var stored = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] is < ' ' or > '~' || text.AsSpan(i) is " " or ['\\', 'u', ..])
            {
                stored.Append("\\u").Append(((int)text[i]).ToString("x4", CultureInfo.InvariantCulture));
            }
            else
            {
                stored.Append(text[i]);
            }
        }

        return stored.ToString();
    }

    public static string Unescape(string stored)
    {
        var text = new StringBuilder(stored.Length);
        for (var i = 0; i < stored.Length; i++)
        {
            if (stored.AsSpan(i) is ['\\', 'u', _, _, _, _, ..]
                && ushort.TryParse(stored.AsSpan(i + 2, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var unit))
            {
                text.Append((char)unit);
                i += 5;
            }
            else
            {
                text.Append(stored[i]);
            }
        }

        return text.ToString();
    }
}
