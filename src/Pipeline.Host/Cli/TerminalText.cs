using System.Globalization;
using System.Text;

namespace Pipeline.Host.Cli;

/// <summary>Keeps text from users' files from being taken as commands by a terminal.</summary>
internal static class TerminalText
{
    /// <summary>Spells out control characters, line ends and direction overrides as <c>\uXXXX</c>.</summary>
    public static string Escape(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            if (char.IsControl(character) || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'))
            {
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            }
            else
            {
                safe.Append(character);
            }
        }

        return safe.ToString();
    }
}
