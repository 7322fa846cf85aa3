using Photometry.Core.Algebra;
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

    /// <param name="stamp">The images' pixels.</param>
    /// <param name="inverseSigma">One over each pixel's own noise; 0 leaves it out.</param>
    /// <param name="controls">Images of noise alone, with no NaN.</param>
    /// <param name="ignoreOutliers">Whether a component is sized by its median over the controls, and not by its root mean square.</param>
    public DifferenceNoise(DifferencePixels stamp, double[] inverseSigma, IReadOnlyList<double[]> controls, bool ignoreOutliers)
    {
        var shape = stamp.Cube.Shape;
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

        if (stamp.Free is { } star)
        {
            components.Add((Normalised(Whiten(stamp.Render(star))), 1));
        }

        var pixels = inverseSigma.Count(weight => weight > 0);
        Freedom = pixels - components.Count;

        var images = controls.Select(Whiten).ToArray();
        var white = new RowMatrix(controls.Count, shape.PixelCount);
        for (var row = 0; row < white.Rows; row++)
        {
            images[row].CopyTo(white[row]);
        }

        var edge = PrincipalComponents.NoiseEdge(white.Rows, pixels);
        foreach (var (pattern, squares) in PrincipalComponents.Of(white, edge, Math.Min(MostComponents, white.Rows / 2)))
        {
            var sigma = ignoreOutliers
                ? Math.Max(Robust.SigmaPerMad * Robust.Median(Array.ConvertAll(images, image => Math.Abs(Elementwise.Dot(image, pattern)))), 1)
                : Math.Sqrt(squares / white.Rows);
            components.Add((pattern, 1 - (1 / sigma)));
        }
    }

    /// <summary>The number of pixels in use, less the free terms.</summary>
    public int Freedom { get; }

    /// <summary>A copy of an image, transformed so that this noise becomes white with variance 1.</summary>
    public double[] Whiten(double[] image)
    {
        var white = new double[image.Length];
        Elementwise.Multiply(image, inverseSigma, white);
        RemovePatterns(white);
        return white;
    }

    /// <summary>The weights of the pixels whose sum is the best estimate of a source's flux under this noise; zero if there is none.</summary>
    public double[] FilterFor(double[] shares)
    {
        // The patterns are orthogonal, so whitening is its own transpose but for the pixels' own noise.
        var filter = Whiten(shares);
        var information = Elementwise.Dot(filter, filter);
        RemovePatterns(filter);
        Elementwise.Multiply(filter, inverseSigma, filter);
        Elementwise.Scale(filter, information > 0 ? 1 / information : 0, filter);
        return filter;
    }

    /// <summary>The most χ² of a whitened image that light in one pixel explains.</summary>
    public double GreatestPixelPower(double[] white)
    {
        double[] projections = [.. white];
        RemovePatterns(projections);
        var greatest = 0.0;
        for (var pixel = 0; pixel < white.Length; pixel++)
        {
            var kept = 1.0;
            foreach (var (pattern, share) in components)
            {
                kept -= share * (2 - share) * pattern[pixel] * pattern[pixel];
            }

            greatest = Math.Max(greatest, projections[pixel] * projections[pixel] / Math.Max(kept, 1e-9));
        }

        return greatest;
    }

    /// <summary>Scales an image to unit length, in place.</summary>
    public static double[] Normalised(double[] image)
    {
        var norm = Math.Sqrt(Elementwise.Dot(image, image));
        Elementwise.Scale(image, norm > 0 ? 1 / norm : 0, image);
        return image;
    }

    private void RemovePatterns(double[] white)
    {
        foreach (var (pattern, share) in components)
        {
            Elementwise.AddScaled(pattern, -share * Elementwise.Dot(white, pattern), white);
        }
    }
}
