using Photometry.Fits;

namespace Pipeline.Stages.Output;

/// <summary>Puts values in our own headers and takes them out. A value that is null or not finite has no card.</summary>
internal static class StoredCards
{
    public static FitsHeader Named(string extension) => new FitsHeader().Add("EXTNAME", extension).Add("EXTVER", 1);

    public static FitsHeader PutText(this FitsHeader header, string keyword, string? text, string comment) =>
        text is null ? header : header.Add(keyword, StoredText.Escape(text), comment);

    public static FitsHeader PutReal(this FitsHeader header, string keyword, double? value, string comment) =>
        value is { } real && double.IsFinite(real) ? header.Add(keyword, real, comment) : header;

    public static FitsHeader PutWhole(this FitsHeader header, string keyword, long? value, string comment) =>
        value is { } whole ? header.Add(keyword, whole, comment) : header;

    public static string? OptionalText(this FitsHeader header, string keyword) => header.GetString(keyword) is { } stored ? StoredText.Unescape(stored) : null;

    public static string Text(this FitsHeader header, string keyword) => header.OptionalText(keyword) ?? throw Lacks(keyword);

    /// <summary>NaN where there is no card.</summary>
    public static double Real(this FitsHeader header, string keyword) => header.GetDouble(keyword) ?? double.NaN;

    public static int? OptionalWhole(this FitsHeader header, string keyword) =>
        header.GetInteger(keyword) is >= int.MinValue and <= int.MaxValue and var whole ? (int)whole : null;

    public static int Whole(this FitsHeader header, string keyword) => header.OptionalWhole(keyword) ?? throw Lacks(keyword);

    public static bool Flag(this FitsHeader header, string keyword) => header.GetBoolean(keyword) ?? throw Lacks(keyword);

    /// <summary>The place of a keyword's text among the names that it may have.</summary>
    public static int Choice(this FitsHeader header, string keyword, string[] names) =>
        Array.IndexOf(names, header.GetString(keyword)) is >= 0 and var index ? index : throw Lacks(keyword);

    /// <summary>Reads items 1, 2 and so on, for as long as there is a keyword of the stem and that number.</summary>
    public static List<T> Numbered<T>(this FitsHeader header, string stem, Func<int, T> read)
    {
        var items = new List<T>();
        while (header.Find($"{stem}{items.Count + 1}") is not null)
        {
            items.Add(read(items.Count + 1));
        }

        return items;
    }

    public static FitsException Lacks(string part) => new(FitsFault.Malformed, $"this light curve has no valid {part}");
}
