using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>S: an image to fit a scene to.</summary>
/// <param name="Shape">Its size.</param>
/// <param name="Rates">In e-/s with the sky; NaN for a pixel that is to be left out.</param>
/// <param name="Frames">The number of frames that were averaged.</param>
/// <param name="Noise">The noise of one frame.</param>
/// <param name="Prf">g: the PRF.</param>
/// <param name="Centre">Where the sky's level is taken: the target's nominal position.</param>
/// <param name="SkyGains">a: how much of the sky each column sees; see <see cref="StrapColumns"/>.</param>
internal sealed record StackedImage(
    StampShape Shape, ReadOnlyMemory<double> Rates, int Frames, DetectorNoise Noise, IPixelResponse Prf, StampPosition Centre, double[] SkyGains)
{
    /// <summary>The rate of the image's darker pixels, in e-/s: a first guess at the sky.</summary>
    public double DarkLevel { get; } = MedianImage.DarkLevel(Rates.Span);

    /// <summary>The sky that priors are shares of, in e-/s. It has a floor, for an image whose sky has been taken off.</summary>
    public double SkyScale => Math.Max(DarkLevel, 30);

    /// <summary>The least spread of what no scene describes, in e-/s: pixels differ in sensitivity by about 0.3% of the sky.</summary>
    public double LeastConfusion => 0.003 * SkyScale;

    /// <summary>The most stars that a scene may hold. Each has up to three unknowns.</summary>
    public int MaxStars => Math.Clamp((int)(0.22 * Shape.PixelCount), 1, 32);

    /// <summary>A part of the image.</summary>
    public StackedImage Cut(StampWindow window) =>
        new(window.Shape, window.Cut(Rates.Span), Frames, Noise, Prf, window.FromStamp(Centre), SkyGains[window.Left..(window.Left + window.Shape.Width)]);

    /// <summary>An image of zeros, padded for a <see cref="RowMatrix"/>.</summary>
    public double[] Blank() => new double[RowMatrix.Padded(Shape.PixelCount)];

    /// <summary>The padded image of a star of unit flux.</summary>
    public double[] Shares(StampPosition place)
    {
        var shares = Blank();
        Prf.Render(Shape, place, shares.AsSpan(0, Shape.PixelCount));
        return shares;
    }

    /// <summary>The stars' light alone, in e-/s.</summary>
    public double[] Starlight(IEnumerable<SceneStar> stars, IPixelResponse prf)
    {
        var light = Blank();
        Span<double> shares = stackalloc double[light.Length];
        foreach (var star in stars)
        {
            prf.Render(Shape, star.Position, shares[..Shape.PixelCount]);
            Elementwise.AddScaled(shares, star.Flux, light);
        }

        return light;
    }

    /// <summary>The image less a sky and some starlight, in e-/s; zero for a pixel that is left out.</summary>
    public double[] Residual(SkyPlane sky, ReadOnlySpan<double> starlight)
    {
        var residual = Blank();
        var rates = Rates.Span;
        for (int y = 0, pixel = 0; y < Shape.Height; y++)
        {
            for (var x = 0; x < Shape.Width; x++, pixel++)
            {
                residual[pixel] = double.IsFinite(rates[pixel]) ? rates[pixel] - SkyAt(sky, new(x, y)) - starlight[pixel] : 0;
            }
        }

        return residual;
    }

    /// <summary>The sky that the pixel centred on a place sees, in e-/s. It may lie outside the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SkyAt(SkyPlane sky, StampPosition place) =>
        (place.X >= 0 && place.X < SkyGains.Length ? SkyGains[(int)place.X] : 1)
        * (sky.Level + (sky.SlopeX * (place.X - Centre.X)) + (sky.SlopeY * (place.Y - Centre.Y)));

    /// <summary>Writes the image of a unit of each of the sky's three terms to a row.</summary>
    public RowMatrix SkyTemplates(RowMatrix templates)
    {
        for (var pixel = 0; pixel < Shape.PixelCount; pixel++)
        {
            var place = Shape.PositionOf(pixel);
            templates[0][pixel] = SkyAt(new(1), place);
            templates[1][pixel] = SkyAt(new(0, 1), place);
            templates[2][pixel] = SkyAt(new(0, 0, 1), place);
        }

        return templates;
    }
}
