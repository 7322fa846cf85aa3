using System.Numerics.Tensors;
using Photometry.Core.Geometry;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// The noise of a difference image: each pixel's own, a plane of sky of any size, and the principal components of control
/// images. Those are the patterns of jitter, focus and other stars' variation, which would otherwise move a centroid.
/// </summary>
internal sealed class DifferenceNoise
{
    private const int SkyTerms = 3;
    private const int MostComponents = 8;
    private const int PowerIterations = 6;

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

        // The largest variance that white noise gives a component (Marchenko and Pastur 1967).
        var edge = Math.Pow(1 + Math.Sqrt((double)pixels / controls.Count), 2);
        var left = controls.Select(Whiten).ToList();
        while (components.Count < SkyTerms + Math.Min(MostComponents, controls.Count / 2))
        {
            var (pattern, variance) = LeadingComponent(left);
            if (!(variance > edge))
            {
                break;
            }

            components.Add((pattern, 1 - (1 / Math.Sqrt(variance))));
            left.ForEach(image => Remove(image, pattern, 1));
        }
    }

    /// <summary>The number of pixels in use, less the sky's terms.</summary>
    public int Freedom { get; }

    /// <summary>A copy of an image, transformed so that this noise becomes white with variance 1.</summary>
    public double[] Whiten(double[] image)
    {
        var white = new double[image.Length];
        TensorPrimitives.Multiply(image, inverseSigma, white);
        foreach (var (pattern, share) in components)
        {
            Remove(white, pattern, share);
        }

        return white;
    }

    private static void Remove(double[] image, double[] pattern, double share) =>
        TensorPrimitives.MultiplyAdd(pattern, -share * TensorPrimitives.Dot(image, pattern), image, image);

    private static double[] Normalised(double[] image)
    {
        var norm = Math.Sqrt(TensorPrimitives.SumOfSquares(image));
        TensorPrimitives.Multiply(image, norm > 0 ? 1 / norm : 0, image);
        return image;
    }

    private static (double[] Pattern, double Variance) LeadingComponent(List<double[]> images)
    {
        var pattern = Normalised([.. images.MaxBy(image => TensorPrimitives.SumOfSquares(image))!]);
        var sum = 0.0;
        for (var iteration = 0; iteration < PowerIterations; iteration++)
        {
            var next = new double[pattern.Length];
            sum = 0;
            foreach (var image in images)
            {
                var amount = TensorPrimitives.Dot(image, pattern);
                TensorPrimitives.MultiplyAdd(image, amount, next, next);
                sum += amount * amount;
            }

            pattern = Normalised(next);
        }

        return (pattern, sum / images.Count);
    }
}
