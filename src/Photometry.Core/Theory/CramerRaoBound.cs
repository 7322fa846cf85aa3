namespace Photometry.Core.Theory;

/// <summary>The least scatter that any unbiased estimate of flux and background can have. All in electrons.</summary>
public sealed class CramerRaoBound
{
    // Of the PRF's slope, in pixels: small enough for seven digits, and far above rounding.
    private const double PositionStep = 1e-4;

    private readonly double[] fisher;
    private readonly double[] covariance;
    private readonly double flux;

    /// <summary>Works out the bound for a set of pixels, with the star's position and PRF known.</summary>
    /// <exception cref="ArgumentException">The pixels cannot tell the star from the sky: the Fisher matrix is singular.</exception>
    public CramerRaoBound(PixelSet pixels)
    {
        fisher = Information(pixels.MeanCounts, pixels.Shares.ToArray(), Ones(pixels));
        covariance = SymmetricMatrix.Invert(fisher, 2) ?? throw new ArgumentException(pixels.Shares.Length == 1
            ? "One pixel cannot separate a star from its sky. Use at least two."
            : "The Fisher matrix is singular: every pixel has the same share of the star, so its flux cannot be told from the sky. "
                + "Use more pixels or a narrower PRF.");
        flux = pixels.Flux;
    }

    /// <summary>A copy of the 2 × 2 Fisher matrix, flux first.</summary>
    public double[,] FisherMatrix => SymmetricMatrix.Square(fisher, 2);

    /// <summary>A copy of its inverse: the least covariance.</summary>
    public double[,] Covariance => SymmetricMatrix.Square(covariance, 2);

    /// <summary>The bound on the flux's standard deviation when the background is fitted too.</summary>
    public double SigmaFlux => Math.Sqrt(covariance[0]);

    /// <summary>The bound on the background's standard deviation when the flux is fitted too.</summary>
    public double SigmaBackground => Math.Sqrt(covariance[3]);

    /// <summary>The bound on the flux's standard deviation when the background is known.</summary>
    public double SigmaFluxKnownBackground => 1 / Math.Sqrt(fisher[0]);

    /// <summary>The bound on the background's standard deviation when the flux is known.</summary>
    public double SigmaBackgroundKnownFlux => 1 / Math.Sqrt(fisher[3]);

    /// <summary><see cref="SigmaFlux"/> in magnitudes, by <see cref="ToMagnitudes"/>.</summary>
    public double SigmaMagnitude => ToMagnitudes(flux, SigmaFlux);

    /// <summary>Half the difference in magnitude between flux − sigma and flux + sigma; NaN unless sigma is below the flux.</summary>
    public static double ToMagnitudes(double flux, double sigma) => sigma < flux ? 2.5 / Math.Log(10) * Math.Atanh(sigma / flux) : double.NaN;

    /// <summary>
    /// The least covariance when the position is fitted too, over flux, background, x and (unless the stamp is a single
    /// row) y. Positions are in pixels.
    /// </summary>
    /// <exception cref="ArgumentException">The Fisher matrix is singular.</exception>
    public static double[,] WithPosition(PointSource source)
    {
        var pixels = source.Pixels();
        double[] Slope(double dx, double dy)
        {
            var ahead = (source with { Position = source.Position.Offset(dx, dy) }).Pixels().Shares.ToArray();
            var behind = (source with { Position = source.Position.Offset(-dx, -dy) }).Pixels().Shares.ToArray();
            return [.. ahead.Zip(behind, (a, b) => source.Flux * (a - b) / (2 * PositionStep))];
        }

        double[][] slopes = [pixels.Shares.ToArray(), Ones(pixels), Slope(PositionStep, 0), Slope(0, PositionStep)];
        var count = source.Shape.Height > 1 ? 4 : 3;
        var inverse = SymmetricMatrix.Invert(Information(pixels.MeanCounts, slopes[..count]), count) ?? throw new ArgumentException(
            "The Fisher matrix is singular: these pixels cannot tell flux, sky and position apart. Use more pixels, or a star with some flux.");
        return SymmetricMatrix.Square(inverse, count);
    }

    /// <summary>Whether the pixels can tell the star from the sky, so that the constructor will not throw.</summary>
    internal static bool Exists(PixelSet pixels) =>
        SymmetricMatrix.Invert(Information(pixels.MeanCounts, pixels.Shares.ToArray(), Ones(pixels)), 2) is not null;

    private static double[] Ones(PixelSet pixels) => [.. Enumerable.Repeat(1.0, pixels.Shares.Length)];

    // For Poisson counts, entry (j, k) is the sum over pixels of the mean's slopes in j and k, over the mean.
    private static double[] Information(ReadOnlySpan<double> means, params double[][] slopes)
    {
        var matrix = new double[slopes.Length * slopes.Length];
        for (var entry = 0; entry < matrix.Length; entry++)
        {
            var (j, k) = Math.DivRem(entry, slopes.Length);
            for (var i = 0; i < means.Length; i++)
            {
                matrix[entry] += slopes[j][i] * slopes[k][i] / means[i];
            }
        }

        return matrix;
    }
}
