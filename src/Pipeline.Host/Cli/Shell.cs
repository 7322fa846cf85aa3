using System.Globalization;
using System.Text;

namespace Pipeline.Host.Cli;

/// <summary>Writes words so that bash reads them back unchanged.</summary>
internal static class Shell
{
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));

    /// <summary>The result is always one line of printable text, so no word can start a line of a script or act on a terminal.</summary>
    public static string Quote(string word)
    {
        if (word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.' or '/' or ',' or ':' or '=' or '%' or '+'))
        {
            return word;
        }

        var quoted = new StringBuilder("'");
        foreach (var letter in word)
        {
            if (char.IsControl(letter))
            {
                var bytes = Encoding.UTF8.GetBytes([letter]).Select(part => $@"\x{part:x2}");
                quoted.Append(CultureInfo.InvariantCulture, $"'$'{string.Concat(bytes)}''");
            }
            else
            {
                quoted.Append(letter == '\'' ? @"'\''" : letter);
            }
        }

        return quoted.Append('\'').ToString();
    }
}
