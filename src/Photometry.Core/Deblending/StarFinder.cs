using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Simd;

namespace Photometry.Core.Deblending;

/// <summary>Looks for stars in the light that a scene leaves over, by a matched filter at every half pixel, also just off the stamp.</summary>
internal sealed class StarFinder
{
    // In pixels: the filter's half-width, how far off the stamp it goes, and how near two finds of one round may be.
    private const int Reach = 3;
    private const int Margin = 2;
    private const double RoundSeparation = 2.2;

    // What is much fainter than the round's best find may be a fragment of it, and waits for the next round.
    private const double FaintestShare = 0.1;

    private static readonly StampShape Kernel = new((2 * Reach) + 1, (2 * Reach) + 1);

    private readonly StackedImage image;
    private readonly RowMatrix kernels = new(4 * Kernel.Height, Kernel.Width);

    public StarFinder(StackedImage image)
    {
        this.image = image;
        var shares = new double[Kernel.PixelCount];
        for (var phase = 0; phase < 4; phase++)
        {
            image.Prf.Render(Kernel, Kernel.Centre.Offset(phase % 2 / 2.0, phase / 2 / 2.0), shares);
            for (var y = 0; y < Kernel.Height; y++)
            {
                shares.AsSpan(y * Kernel.Width, Kernel.Width).CopyTo(kernels[(phase * Kernel.Height) + y]);
            }
        }
    }

    /// <summary>Stars to add to a scene, the most significant first. Each one's error is that with all else fixed.</summary>
    /// <param name="scene">The stars so far.</param>
    /// <param name="residual">What they leave over.</param>
    /// <param name="noise">Its noise.</param>
    public List<SceneStar> Find(Scene scene, double[] residual, IndependentNoise noise)
    {
        var weighted = noise.Weigh(residual);
        var peaks = Filter(weighted, noise.Weights);
        var found = new List<SceneStar>();
        var tried = new List<SceneStar>();
        var brightest = 0.0;
        foreach (var (place, _) in peaks)
        {
            if (scene.Stars.Count + found.Count >= image.MaxStars)
            {
                break;
            }

            if (IsNear(place, found, RoundSeparation) || IsNear(place, scene.Stars, SceneConstants.LeastSeparation) || IsNear(place, tried, 0.6))
            {
                continue;
            }

            var (star, peak) = Measure(place, weighted, noise);
            tried.Add(star);
            if (star.Flux > SceneConstants.LeastSignificance * star.FluxError && peak > FaintestShare * brightest)
            {
                found.Add(star);
                brightest = Math.Max(brightest, peak);
            }
        }

        return found;
    }

    private static bool IsNear(StampPosition place, IReadOnlyList<SceneStar> stars, double distance) =>
        stars.Any(star => star.Position.DistanceTo(place) < distance);

    /// <summary>The places where the filter's output is above its noise, the highest first.</summary>
    private List<Peak> Filter(ReadOnlySpan<double> weighted, ReadOnlySpan<double> weights)
    {
        var (width, height) = image.Shape;
        RowMatrix signals = WithBorders(weighted), informations = WithBorders(weights);
        var peaks = new List<Peak>();
        for (var halfY = -2 * Margin; halfY <= 2 * (height - 1 + Margin); halfY++)
        {
            for (var halfX = -2 * Margin; halfX <= 2 * (width - 1 + Margin); halfX++)
            {
                var (signal, information) = Correlate((2 * (halfY & 1)) + (halfX & 1), (halfX >> 1) + Margin, (halfY >> 1) - Reach, signals, informations);
                if (signal > 0 && signal * signal > 2 * information)
                {
                    peaks.Add(new(new(halfX / 2.0, halfY / 2.0), signal * signal / information));
                }
            }
        }

        peaks.Sort((a, b) => b.DeltaChiSquare.CompareTo(a.DeltaChiSquare));
        return peaks;
    }

    /// <summary>An image's rows, with zeros on both sides as far as the filter goes.</summary>
    private RowMatrix WithBorders(ReadOnlySpan<double> values)
    {
        var (width, height) = image.Shape;
        var rows = new RowMatrix(height, width + (2 * Margin) + kernels.Stride);
        for (var y = 0; y < height; y++)
        {
            values.Slice(y * width, width).CopyTo(rows[y][(Margin + Reach)..]);
        }

        return rows;
    }

    private (double Signal, double Information) Correlate(int phase, int left, int top, RowMatrix weighted, RowMatrix weights)
    {
        const int Side = (2 * Reach) + 1;
        Lanes<double> signal = default, information = default;
        for (var y = Math.Max(top, 0); y < Math.Min(top + Side, weights.Rows); y++)
        {
            for (var x = 0; x < Side; x += Lanes<double>.Count)
            {
                var shares = Lanes<double>.Load(kernels[(phase * Side) + y - top], x);
                signal = shares.MultiplyAdd(Lanes<double>.Load(weighted[y], left + x), signal);
                information = (shares * shares).MultiplyAdd(Lanes<double>.Load(weights[y], left + x), information);
            }
        }

        return (signal.Sum(), information.Sum());
    }

    private (SceneStar Star, double Peak) Measure(StampPosition place, double[] weighted, IndependentNoise noise)
    {
        var shares = image.Shares(place);
        var (signal, information) = (Elementwise.Dot(shares, weighted), Elementwise.Dot(shares, noise.Weigh(shares)));
        return (new(place, signal / information, null, 1 / Math.Sqrt(information)), shares.Max() * signal / information);
    }

    private sealed record Peak(StampPosition Place, double DeltaChiSquare);
}
