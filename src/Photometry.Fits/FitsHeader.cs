namespace Photometry.Fits;

/// <summary>
/// The cards of one header, in order. Of a repeated keyword the first card counts. A getter gives null where the keyword
/// is absent, undefined or of another type. Safe to read from many threads, but not while cards are being added.
/// </summary>
public sealed class FitsHeader
{
    private readonly List<FitsCard> cards = [];
    private readonly Dictionary<string, FitsCard> firstCards = new(StringComparer.Ordinal);

    /// <summary>Every card but END. A string continued over several cards is one card here.</summary>
    public IReadOnlyList<FitsCard> Cards => cards;

    /// <summary>The first card with an upper-case keyword, or null.</summary>
    public FitsCard? Find(string keyword) => firstCards.GetValueOrDefault(keyword);

    /// <summary>A string, without its trailing spaces.</summary>
    public string? GetString(string keyword) => Find(keyword)?.Value as string;

    /// <summary>A logical value.</summary>
    public bool? GetBoolean(string keyword) => Find(keyword)?.Value is bool logical ? logical : null;

    /// <summary>An integer, or a real number that is exactly one.</summary>
    public long? GetInteger(string keyword) => Find(keyword)?.Value switch
    {
        long whole => whole,
        double real when double.IsInteger(real) && Math.Abs(real) <= 1L << 53 => (long)real,
        _ => null,
    };

    /// <summary>A real number or an integer. It is always finite.</summary>
    public double? GetDouble(string keyword) => Find(keyword)?.Value switch
    {
        long whole => whole,
        double real => real,
        _ => null,
    };

    /// <summary>Appends a string of any length; null is undefined. Characters outside printable ASCII are written as '?'.</summary>
    /// <returns>This header.</returns>
    /// <exception cref="ArgumentException">The keyword is not 1 to 8 of A-Z, 0-9, '-' and '_'.</exception>
    public FitsHeader Add(string keyword, string? value, string comment = "") => AddChecked(keyword, value, comment);

    /// <summary>Appends a logical value.</summary>
    /// <inheritdoc cref="Add(string, string, string)" />
    public FitsHeader Add(string keyword, bool value, string comment = "") => AddChecked(keyword, value, comment);

    /// <summary>Appends an integer.</summary>
    /// <inheritdoc cref="Add(string, string, string)" />
    public FitsHeader Add(string keyword, long value, string comment = "") => AddChecked(keyword, value, comment);

    /// <summary>Appends a real number, which reads back bit for bit. A header has no NaN or infinity, so they are undefined.</summary>
    /// <inheritdoc cref="Add(string, string, string)" />
    public FitsHeader Add(string keyword, double value, string comment = "") =>
        AddChecked(keyword, double.IsFinite(value) ? value : null, comment);

    /// <summary>Appends a COMMENT, which is written on as many cards as it needs.</summary>
    /// <returns>This header.</returns>
    public FitsHeader AddComment(string text) => AddChecked("COMMENT", null, text);

    internal void Append(FitsCard card)
    {
        cards.Add(card);
        firstCards.TryAdd(card.Keyword, card);
    }

    private FitsHeader AddChecked(string keyword, object? value, string comment)
    {
        if (keyword.Length is 0 or > 8 || keyword is "END" or "CONTINUE" || (value is not null && CardParser.IsCommentary(keyword))
            || !keyword.All(c => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c) || c is '-' or '_'))
        {
            throw new ArgumentException($"'{keyword}' cannot be the keyword of a value.", nameof(keyword));
        }

        Append(new FitsCard(keyword, value, comment));
        return this;
    }
}
