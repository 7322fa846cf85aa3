using Photometry.Core.Geometry;

namespace Photometry.Core.Prf;

/// <summary>An elliptical Gaussian of unit flux, integrated over each pixel.</summary>
public sealed record GaussianPrf : IPixelResponse
{
    /// <summary>The full width at half maximum of a Gaussian, in standard deviations.</summary>
    public const double FwhmPerSigma = 2.3548200450309493;

    // Five-point Gauss-Legendre rule on a pixel, for the axis that cannot be integrated in closed form.
    private static readonly (double Offset, double Weight)[] Quadrature =
    [
        (-0.4530899229693320, 0.1184634425280945), (-0.2692346550528415, 0.2393143352496832), (0, 0.2844444444444444),
        (0.2692346550528415, 0.2393143352496832), (0.4530899229693320, 0.1184634425280945),
    ];

    /// <summary>Makes a Gaussian from its widths before integration over pixels.</summary>
    /// <param name="sigmaX">The standard deviation along a row, in pixels.</param>
    /// <param name="sigmaY">The standard deviation along a column, in pixels.</param>
    /// <param name="correlation">The correlation of x and y, between −1 and 1; 0 puts the axes along the pixels'.</param>
    /// <exception cref="ArgumentOutOfRangeException">A width is not positive, or the correlation is out of range.</exception>
    public GaussianPrf(double sigmaX, double sigmaY, double correlation = 0)
    {
        SigmaX = sigmaX > 0 && double.IsFinite(sigmaX) ? sigmaX : throw new ArgumentOutOfRangeException(nameof(sigmaX));
        SigmaY = sigmaY > 0 && double.IsFinite(sigmaY) ? sigmaY : throw new ArgumentOutOfRangeException(nameof(sigmaY));
        Correlation = Math.Abs(correlation) < 1 ? correlation : throw new ArgumentOutOfRangeException(nameof(correlation));
    }

    /// <summary>The standard deviation along a row, in pixels.</summary>
    public double SigmaX { get; }

    /// <summary>The standard deviation along a column, in pixels.</summary>
    public double SigmaY { get; }

    /// <summary>The correlation of x and y.</summary>
    public double Correlation { get; }

    /// <summary>A round Gaussian of the given full width at half maximum, in pixels.</summary>
    public static GaussianPrf FromFwhm(double fwhm) => new(fwhm / FwhmPerSigma, fwhm / FwhmPerSigma);

    /// <inheritdoc />
    public void Render(StampShape shape, StampPosition star, Span<double> shares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shares.Length, shape.PixelCount);
        shares.Clear();
        for (var y = 0; y < shape.Height; y++)
        {
            var row = shares.Slice(y * shape.Width, shape.Width);
            var dy = y - star.Y;
            if (Correlation == 0)
            {
                AddRow(row, star.X, SigmaX, Below((dy + 0.5) / SigmaY) - Below((dy - 0.5) / SigmaY));
                continue;
            }

            // At each height the light along the row is a narrower Gaussian, centred on the ellipse's slant.
            foreach (var (offset, weight) in Quadrature)
            {
                var u = (dy + offset) / SigmaY;
                var density = Math.Exp(-0.5 * u * u) / (SigmaY * Math.Sqrt(Math.Tau));
                AddRow(row, star.X + (Correlation * SigmaX * u), SigmaX * Math.Sqrt(1 - (Correlation * Correlation)), weight * density);
            }
        }
    }

    private static void AddRow(Span<double> row, double centre, double sigma, double flux)
    {
        if (flux < 1e-18)
        {
            return;
        }

        var left = Below((-0.5 - centre) / sigma);
        for (var x = 0; x < row.Length; x++)
        {
            var right = Below((x + 0.5 - centre) / sigma);
            row[x] += flux * (right - left);
            left = right;
        }
    }

    private static double Below(double sigmas) => 0.5 * MathNet.Numerics.SpecialFunctions.Erfc(-sigmas / Math.Sqrt(2));
}
