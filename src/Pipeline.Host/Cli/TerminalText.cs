namespace Pipeline.Host.Cli;

/// <summary>Keeps text from users' files from being taken as commands by a terminal.</summary>
internal static class TerminalText
{
    /// <summary>Spells out control characters, line ends and direction overrides as <c>\uXXXX</c>.</summary>
    public static string Escape(string text) => text.Any(IsCommand) ? string.Concat(text.Select(c => IsCommand(c) ? $"\\u{(int)c:x4}" : $"{c}")) : text;

    private static bool IsCommand(char character) => char.IsControl(character) || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
}
