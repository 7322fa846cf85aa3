using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;

namespace Photometry.Core.Fields;

/// <summary>The stacked image of a whole field.</summary>
/// <param name="Shape">Its size.</param>
/// <param name="Rates">In e-/s with the sky; NaN for a pixel that is to be left out.</param>
/// <param name="Frames">The number of frames that were averaged.</param>
/// <param name="Noise">The noise of one frame.</param>
/// <param name="SkyGains">How much of the sky each column sees; see <see cref="StrapColumns"/>.</param>
internal sealed record FieldImage(StampShape Shape, ReadOnlyMemory<double> Rates, int Frames, DetectorNoise Noise, double[] SkyGains)
{
    /// <summary>A window's part, as the stacked image of a stamp.</summary>
    /// <param name="window">The stamp.</param>
    /// <param name="prf">The PRF there.</param>
    /// <param name="centre">Where in the field its target is.</param>
    public StackedImage Cut(StampWindow window, IPixelResponse prf, StampPosition centre) =>
        new(window.Shape, window.Cut(Rates.Span), Frames, Noise, prf, window.FromStamp(centre), SkyGains[window.Left..(window.Left + window.Shape.Width)]);

    /// <summary>Whether a place lies on a pixel that is not left out.</summary>
    public bool IsUsable(StampPosition place) => Shape.Contains(place) && double.IsFinite(Rates.Span[Shape.IndexOf(place)]);

    /// <summary>This image with some more pixels left out.</summary>
    public FieldImage Without(IEnumerable<int> pixels)
    {
        var rates = Rates.ToArray();
        foreach (var pixel in pixels)
        {
            rates[pixel] = double.NaN;
        }

        return this with { Rates = rates };
    }
}
