using Photometry.Core.Algebra;

namespace Photometry.Core.Theory;

/// <summary>
/// Pixels that see one star on a flat sky: pixel i counts a Poisson number of electrons with mean flux × share i +
/// background. They may be any pixels, in any order. Immutable.
/// </summary>
public sealed class PixelSet
{
    // Whole counts are exact in a double up to 9e15.
    private const double MostElectrons = 1e15;

    private readonly double[] shares;
    private readonly double[] meanCounts;

    /// <summary>Describes the pixels.</summary>
    /// <param name="shares">The fraction of the star's flux that lands in each pixel.</param>
    /// <param name="flux">The star's total flux, in electrons; 0 or more.</param>
    /// <param name="background">Each pixel's electrons from sky and dark current, plus its read-noise variance; above 0.</param>
    /// <exception cref="ArgumentException">There is no pixel, or a number is out of range.</exception>
    public PixelSet(ReadOnlySpan<double> shares, double flux, double background)
    {
        Require.That(flux is >= 0 and <= MostElectrons, $"The flux must be between 0 and 1e15 electrons, not {flux}.");
        Require.That(background is > 0 and <= MostElectrons, $"The background must be above 0 and at most 1e15 electrons, not {background}.");
        this.shares = shares.ToArray();
        meanCounts = [.. this.shares.Select(share => (flux * share) + background)];
        Require.MeanCounts(meanCounts);
        Flux = flux;
        Background = background;
    }

    /// <summary>The star's total flux, in electrons.</summary>
    public double Flux { get; }

    /// <summary>What every pixel counts besides the star, in electrons.</summary>
    public double Background { get; }

    /// <summary>The fraction of the star's flux that lands in each pixel.</summary>
    public ReadOnlySpan<double> Shares => shares;

    /// <summary>Each pixel's expected count, which is also its variance.</summary>
    public ReadOnlySpan<double> MeanCounts => meanCounts;

    /// <summary>The fraction of the star's flux that these pixels hold together.</summary>
    public double Coverage => Elementwise.Sum(shares);

    /// <summary>The signal to noise of the plain sum of these pixels, with the background known.</summary>
    public double SignalToNoise => Flux * Coverage / Math.Sqrt(Elementwise.Sum(meanCounts));

    /// <summary>The pixels with the given indices, in that order.</summary>
    /// <exception cref="ArgumentException">There is no index, or one is out of range or repeated.</exception>
    public PixelSet Subset(IReadOnlyCollection<int> pixels)
    {
        Require.Indices(pixels, shares.Length);
        return new([.. pixels.Select(pixel => shares[pixel])], Flux, Background);
    }
}
