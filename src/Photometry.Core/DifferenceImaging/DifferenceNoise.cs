using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// The noise of a difference image: each pixel's own, a plane of sky of any size, and the principal components of control
/// images. Those are the patterns of jitter, focus and other stars' variation, which would otherwise move a centroid.
/// </summary>
internal sealed class DifferenceNoise
{
    private const int SkyTerms = 3;
    private const int MostComponents = 8;

    private readonly double[] inverseSigma;

    // Orthonormal patterns in units of sigma, and the share of each that whitening takes away.
    private readonly List<(double[] Pattern, double Share)> components = [];

    /// <param name="shape">The images' size.</param>
    /// <param name="inverseSigma">One over each pixel's own noise; 0 leaves it out.</param>
    /// <param name="controls">Images of noise alone, with no NaN.</param>
    public DifferenceNoise(StampShape shape, double[] inverseSigma, IReadOnlyList<double[]> controls)
    {
        this.inverseSigma = inverseSigma;
        for (var term = 0; term < SkyTerms; term++)
        {
            var plane = new double[shape.PixelCount];
            for (var pixel = 0; pixel < plane.Length; pixel++)
            {
                plane[pixel] = term switch { 0 => 1, 1 => shape.PositionOf(pixel).X, _ => shape.PositionOf(pixel).Y };
            }

            components.Add((Normalised(Whiten(plane)), 1));
        }

        var pixels = inverseSigma.Count(weight => weight > 0);
        Freedom = pixels - SkyTerms;

        var white = new RowMatrix(controls.Count, shape.PixelCount);
        for (var row = 0; row < white.Rows; row++)
        {
            Whiten(controls[row]).CopyTo(white[row]);
        }

        var edge = PrincipalComponents.NoiseEdge(white.Rows, pixels);
        foreach (var (pattern, squares) in PrincipalComponents.Of(white, edge, Math.Min(MostComponents, white.Rows / 2)))
        {
            components.Add((pattern, 1 - Math.Sqrt(white.Rows / squares)));
        }
    }

    /// <summary>The number of pixels in use, less the sky's terms.</summary>
    public int Freedom { get; }

    /// <summary>A copy of an image, transformed so that this noise becomes white with variance 1.</summary>
    public double[] Whiten(double[] image)
    {
        var white = new double[image.Length];
        Elementwise.Multiply(image, inverseSigma, white);
        foreach (var (pattern, share) in components)
        {
            Elementwise.AddScaled(pattern, -share * Elementwise.Dot(white, pattern), white);
        }

        return white;
    }

    private static double[] Normalised(double[] image)
    {
        var norm = Math.Sqrt(Elementwise.Dot(image, image));
        Elementwise.Scale(image, norm > 0 ? 1 / norm : 0, image);
        return image;
    }
}
