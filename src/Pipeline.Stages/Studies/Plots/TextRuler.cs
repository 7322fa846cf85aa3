using OxyPlot;

namespace Pipeline.Stages.Studies.Plots;

/// <summary>
/// Tells OxyPlot how much room a text needs, without any font files. Its own ruler leaves out the space between lines, so
/// that labels touch in a browser.
/// </summary>
internal sealed class TextRuler : PdfRenderContext
{
    public TextRuler()
        : base(1, 1, OxyColors.White)
    {
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(text.Sum(letter => Width(letter)) * fontSize * (fontWeight > FontWeights.Normal ? 1.08 : 1), 1.2 * fontSize);

    // Arial's widths, roughly, as fractions of the font size.
    private static double Width(char letter) => letter switch
    {
        ' ' or '.' or ',' or ':' or '|' or '/' or 'i' or 'j' or 'l' or 't' or 'f' or 'I' => 0.28,
        '-' or '(' or ')' or 'r' => 0.34,
        'm' or 'M' or 'W' or '%' => 0.88,
        >= 'A' and <= 'Z' or 'w' => 0.7,
        _ => 0.556,
    };
}
