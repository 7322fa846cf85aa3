using System.Globalization;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>Makes text from a user's file or a server safe to show in a message.</summary>
internal static class Excerpt
{
    /// <summary>The text in quotes, cut short if it is long, with nothing in it that a terminal would act on.</summary>
    public static string Of(ReadOnlySpan<char> text, int limit = 60)
    {
        text = text.Trim();
        var shown = text[..Math.Min(text.Length, limit)].ToArray()
            .Select(c => char.IsWhiteSpace(c) ? ' ' : char.IsControl(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format ? '?' : c);
        return $"\"{string.Concat(shown)}{(text.Length > limit ? "..." : "")}\"";
    }
}
