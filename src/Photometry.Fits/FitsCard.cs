namespace Photometry.Fits;

/// <summary>One keyword of a header.</summary>
/// <param name="Keyword">In upper case, without padding.</param>
/// <param name="Value">
/// A <see cref="string"/>, <see cref="bool"/>, <see cref="long"/> or <see cref="double"/>; null if the value is undefined
/// or the card is commentary. A value of no known type, such as a complex number, is read as its text.
/// </param>
/// <param name="Comment">The card's comment, or the whole text of a COMMENT or HISTORY card.</param>
public sealed record FitsCard(string Keyword, object? Value, string Comment);
