using Photometry.Core.Geometry;

namespace Pipeline.Stages.Settings;

/// <summary>Some of a stamp's pixels, chosen by the user.</summary>
/// <param name="Text">The stamp's rows from row 0, parted by slashes, with 1 for each pixel that is in and 0 for the rest: "010/111/010".</param>
internal sealed record PixelMask(string Text)
{
    private const char RowEnd = '/';

    public StampShape Shape => new(Text.IndexOf(RowEnd, StringComparison.Ordinal), Text.Count(letter => letter == RowEnd) + 1);

    /// <summary>The indices of the pixels that are in.</summary>
    public IEnumerable<int> Pixels => Text.Where(letter => letter != RowEnd).Index().Where(pixel => pixel.Item == '1').Select(pixel => pixel.Index);

    /// <summary>Null unless the text has several rows of one length, and some pixel is in.</summary>
    public static PixelMask? Parse(string text) =>
        text.Split(RowEnd) is [var first, _, ..] rows && text.Contains('1', StringComparison.Ordinal)
        && Array.TrueForAll(rows, row => row.Length == first.Length && !row.AsSpan().ContainsAnyExcept('0', '1'))
            ? new(text)
            : null;
}
