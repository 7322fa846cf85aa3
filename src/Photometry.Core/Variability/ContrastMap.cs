using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;

namespace Photometry.Core.Variability;

/// <summary>
/// The contrast K of a point source against position: the variance of its flux by Capon's (1969) minimum-variance
/// estimator, over what it would be if the pixels varied independently. K = |Q D½ g|² / gᵀC⁻¹g, with g the PRF, D the
/// diagonal of C⁻¹, and Q the projection that takes out patterns already accounted for. Cosmic rays and hot pixels give
/// K = 1. So does any pattern that is not a PRF, and any light that varies only in step with another pattern.
/// </summary>
internal sealed class ContrastMap
{
    // In pixels: the half-width of the PRF on the grid, and the step that gives its slopes.
    private const int Reach = 2;
    private const double DifferenceStep = 0.02;

    private const int MaxSteps = 8;
    private const int MaxPatterns = 24;

    private static readonly StampShape Kernel = new((2 * Reach) + 1, (2 * Reach) + 1);

    private readonly SceneFit fit;
    private readonly PixelCovariance covariance;
    private readonly double[] rootWeights;
    private readonly RowMatrix patterns;
    private readonly double[][] kernels = new double[4][];
    private readonly List<Node> nodes = [];
    private int patternCount;

    public ContrastMap(SceneFit fit, PixelCovariance covariance)
    {
        this.fit = fit;
        this.covariance = covariance;
        rootWeights = fit.Image.Blank();
        patterns = new(MaxPatterns, Shape.PixelCount);
        for (var pixel = 0; pixel < Shape.PixelCount; pixel++)
        {
            rootWeights[pixel] = Math.Sqrt(covariance.Inverse[pixel][pixel]);
        }

        for (var phase = 0; phase < kernels.Length; phase++)
        {
            kernels[phase] = new double[Kernel.PixelCount];
            fit.Prf.Render(Kernel, Kernel.Centre.Offset(phase % 2 / 2.0, phase / 2 / 2.0), kernels[phase]);
        }

        MeasureGrid();
    }

    private StampShape Shape => fit.Image.Shape;

    /// <summary>Takes a padded image out of the contrast from now on.</summary>
    public void AccountFor(ReadOnlySpan<double> pattern)
    {
        if (patternCount == MaxPatterns)
        {
            return;
        }

        var direction = patterns[patternCount];
        Elementwise.Multiply(pattern, rootWeights, direction);
        var whole = Elementwise.Dot(direction, direction);
        Orthogonalise(direction);
        var left = Elementwise.Dot(direction, direction);
        if (left > 1e-9 * whole)
        {
            Elementwise.Scale(direction, 1 / Math.Sqrt(left), direction);
            patternCount++;
            TakeFromGrid(direction);
        }
    }

    /// <summary>Takes a source out of the contrast from now on. A strong variation times the pointing's drift is two more patterns.</summary>
    public void AccountFor(VariableSource source)
    {
        AccountFor(Render(source.Position));
        if (source.Contrast > SearchConstants.StrongContrast)
        {
            AccountFor(Render(source.Position.Offset(DifferenceStep, 0)));
            AccountFor(Render(source.Position.Offset(0, DifferenceStep)));
        }
    }

    /// <summary>The nodes of the half-pixel grid that are worth refining, the highest first.</summary>
    public List<StampPosition> Peaks()
    {
        var high = nodes.FindAll(node => node.Contrast > SearchConstants.LeastGridContrast);
        high.Sort((a, b) => b.Contrast.CompareTo(a.Contrast));
        var peaks = new List<StampPosition>();
        for (var i = 0; i < high.Count; i++)
        {
            var position = high[i].Position;
            if (high.FindIndex(0, i, higher => higher.Position.DistanceTo(position) < 0.75) < 0)
            {
                peaks.Add(position);
            }
        }

        return peaks;
    }

    /// <summary>The nearest maximum of the contrast.</summary>
    public VariableSource Refine(StampPosition start)
    {
        var source = PointSourceFit.Locate(start, [], (position, _) => Normalised(position), MaxSteps);
        return new(source.Position, 1 / source.Squares);
    }

    private double[] Render(StampPosition source)
    {
        var shares = fit.Image.Blank();
        fit.Prf.Render(Shape, source, shares.AsSpan(0, Shape.PixelCount));
        return shares;
    }

    /// <summary>The whitened PRF over the root of the contrast's numerator. Its squared length is 1 / K.</summary>
    private double[] Normalised(StampPosition source)
    {
        double[] shares = Render(source), white = fit.Image.Blank();
        covariance.Whiten(shares, white);
        Elementwise.Multiply(shares, rootWeights, shares);
        Orthogonalise(shares);
        Elementwise.Scale(white, 1 / Math.Sqrt(Elementwise.Dot(shares, shares)), white);
        return white;
    }

    private void Orthogonalise(Span<double> vector)
    {
        Span<double> overlaps = stackalloc double[patternCount];
        patterns.Project(vector, overlaps);
        foreach (ref var overlap in overlaps)
        {
            overlap = -overlap;
        }

        patterns.Accumulate(overlaps, vector);
    }

    private void MeasureGrid()
    {
        const int Margin = (int)(2 * SearchConstants.FurthestOffStamp) - 1;
        Span<int> pixels = stackalloc int[Kernel.PixelCount];
        Span<double> shares = stackalloc double[Kernel.PixelCount];
        for (var halfY = -Margin; halfY <= (2 * (Shape.Height - 1)) + Margin; halfY++)
        {
            for (var halfX = -Margin; halfX <= (2 * (Shape.Width - 1)) + Margin; halfX++)
            {
                var node = new Node(halfX, halfY);
                var count = Footprint(node, pixels, shares);
                for (var i = 0; i < count; i++)
                {
                    var row = covariance.Inverse[pixels[i]];
                    var cross = 0.0;
                    for (var j = 0; j < i; j++)
                    {
                        cross += shares[j] * row[pixels[j]];
                    }

                    var own = shares[i] * shares[i] * row[pixels[i]];
                    node.Numerator += own;
                    node.Denominator += own + (2 * shares[i] * cross);
                }

                // The numerator only falls from here, so most nodes need no second look.
                if (node.Contrast > SearchConstants.LeastGridContrast)
                {
                    nodes.Add(node);
                }
            }
        }
    }

    private void TakeFromGrid(ReadOnlySpan<double> direction)
    {
        Span<int> pixels = stackalloc int[Kernel.PixelCount];
        Span<double> shares = stackalloc double[Kernel.PixelCount];
        foreach (var node in nodes)
        {
            var overlap = 0.0;
            var count = Footprint(node, pixels, shares);
            for (var i = 0; i < count; i++)
            {
                overlap += shares[i] * rootWeights[pixels[i]] * direction[pixels[i]];
            }

            node.Numerator -= overlap * overlap;
        }

        nodes.RemoveAll(node => !(node.Contrast > SearchConstants.LeastGridContrast));
    }

    /// <summary>Lists the stamp's pixels near a node with their shares of its light, and returns their number.</summary>
    private int Footprint(Node node, Span<int> pixels, Span<double> shares)
    {
        var kernel = kernels[(2 * (node.HalfY & 1)) + (node.HalfX & 1)];
        var left = (node.HalfX >> 1) - Reach;
        var top = (node.HalfY >> 1) - Reach;
        var (width, height) = Shape;
        var count = 0;
        for (var y = Math.Max(top, 0); y < Math.Min(top + Kernel.Height, height); y++)
        {
            for (var x = Math.Max(left, 0); x < Math.Min(left + Kernel.Width, width); x++, count++)
            {
                pixels[count] = (y * width) + x;
                shares[count] = kernel[((y - top) * Kernel.Width) + x - left];
            }
        }

        return count;
    }

    private sealed class Node(int halfX, int halfY)
    {
        public int HalfX => halfX;

        public int HalfY => halfY;

        public double Numerator { get; set; }

        public double Denominator { get; set; }

        public StampPosition Position => new(halfX / 2.0, halfY / 2.0);

        public double Contrast => Numerator / Denominator;
    }
}
