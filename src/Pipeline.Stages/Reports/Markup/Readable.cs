using System.Globalization;
using System.Text;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>Numbers and text as a page shows them.</summary>
internal static class Readable
{
    /// <summary>Stands for a figure that cannot be obtained.</summary>
    public const string Missing = "–";

    /// <summary>To some significant digits, but never fewer than its whole part has.</summary>
    public static string Number(double value, int digits = 3)
    {
        var size = Math.Abs(value);
        return size is (> 0 and < 1e-6) or (>= 1e12 and < double.PositiveInfinity)
            ? value.ToString("0.00e0", CultureInfo.InvariantCulture).Replace('-', '−')
            : Fixed(value, size > 0 && double.IsFinite(size) ? Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))) : 0);
    }

    /// <summary>A number with its unit, or a lone dash.</summary>
    public static string Quantity(double value, string unit, int digits = 3) => double.IsFinite(value) ? $"{Number(value, digits)} {unit}" : Missing;

    public static string Fixed(double value, int decimals = 0) =>
        double.IsFinite(value) ? value.ToString($"N{decimals}", CultureInfo.InvariantCulture).Replace('-', '−') : Missing;

    /// <summary>A time in days, which is not written with a thousands mark.</summary>
    public static string Day(double value) => Fixed(value, 2).Replace(",", "", StringComparison.Ordinal);

    public static string Percent(double share) => double.IsFinite(share) ? $"{Fixed(100 * share, share is > 0 and < 0.1 or > 0.99 and < 1 ? 1 : 0)}%" : Missing;

    /// <summary>A sentence that was written for a terminal, with the signs that a page can show.</summary>
    public static string Typeset(string sentence) => sentence.Replace(" +- ", " ± ", StringComparison.Ordinal).Replace(" e-/s", " e⁻/s", StringComparison.Ordinal);

    /// <summary>Replaces the characters that XML forbids, and those that would hide or reorder the text around them.</summary>
    public static string Text(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var shown = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            var unsafeToShow = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format || rune.Value is 0xFFFE or 0xFFFF;
            shown.Append((unsafeToShow ? Rune.ReplacementChar : rune).ToString());
        }

        return shown.ToString();
    }

    /// <summary>A relative path with forward slashes as a link, in which no name can pass for a scheme, a query or a fragment.</summary>
    public static string Link(string path) => string.Join('/', Array.ConvertAll(path.Split('/'), Uri.EscapeDataString));
}
