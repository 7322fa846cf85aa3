using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Theory;

/// <summary>
/// A Gaussian star on a row or a square of pixels, in the terms and units of Vicuña et al., "Optimal photometry of point
/// sources". The defaults are that paper's baseline case; change them with a <c>with</c> expression.
/// </summary>
public sealed record Scenario
{
    // Far narrower than a pixel, so that a single row takes all of the light.
    private const double RowSigma = 1e-3;

    private static readonly Scenario Tess = new()
    {
        IsTwoDimensional = true,
        Pixels = 11,
        PixelArcseconds = 21,
        FwhmArcseconds = 1.88 * 21,
        Sky = 0.02,
        Gain = 5.1,
        ReadNoise = 8.25,
    };

    /// <summary>The paper's cases: "baseline", its variations "1" to "5", then "tess-high", "tess-medium" and "tess-low".</summary>
    public static IReadOnlyList<Scenario> All { get; } =
    [
        new(),
        new() { Name = "1", Flux = 20_004 },
        new() { Name = "2", Sky = 3005 },
        new() { Name = "3", FwhmArcseconds = 1.5 },
        new() { Name = "4", Dither = 0.125 },
        new() { Name = "5", Flux = 1000 },
        Tess with { Name = "tess-high", Flux = 12_600 },
        Tess with { Name = "tess-medium", Flux = 3000 },
        Tess with { Name = "tess-low", Flux = 250 },
    ];

    /// <summary>What the case is called.</summary>
    public string Name { get; init; } = "baseline";

    /// <summary>Whether the pixels form a square instead of a single row.</summary>
    public bool IsTwoDimensional { get; init; }

    /// <summary>The number of pixels in a row. The star is in the middle one, or the later of the middle two.</summary>
    public int Pixels { get; init; } = 41;

    /// <summary>The width of a pixel.</summary>
    public double PixelArcseconds { get; init; } = 0.2;

    /// <summary>The star's total flux, in electrons.</summary>
    public double Flux { get; init; } = 10_002;

    /// <summary>The star's full width at half maximum.</summary>
    public double FwhmArcseconds { get; init; } = 1;

    /// <summary>How far along the row the star is from its pixel's centre, in pixels.</summary>
    public double Dither { get; init; }

    /// <summary>The sky, in ADU per arcsecond; per square arcsecond in two dimensions.</summary>
    public double Sky { get; init; } = 1502.5;

    /// <summary>Electrons for each ADU.</summary>
    public double Gain { get; init; } = 2;

    /// <summary>Dark current, in electrons per pixel.</summary>
    public double Dark { get; init; }

    /// <summary>Read noise, in electrons.</summary>
    public double ReadNoise { get; init; } = 5;

    /// <summary>The case of <see cref="All"/> with the given name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public static Scenario Named(string name) => All.FirstOrDefault(scenario => scenario.Name == name)
        ?? throw new ArgumentException($"There is no scenario '{name}'. Choose from {string.Join(", ", All.Select(scenario => scenario.Name))}.");

    /// <summary>The same case in pixels and electrons.</summary>
    /// <exception cref="ArgumentException">A parameter is impossible, such as a negative sky.</exception>
    public PointSource ToSource()
    {
        foreach (var (name, value) in new[] { ("sky", Sky), ("dark current", Dark), ("read noise", ReadNoise) })
        {
            Require.That(value >= 0 && double.IsFinite(value), $"The {name} must be 0 or more, not {value}.");
        }

        var sigma = FwhmArcseconds / PixelArcseconds / GaussianPrf.FwhmPerSigma;
        foreach (var (name, value) in new[] { ("gain", Gain), ("pixel size", PixelArcseconds), ("FWHM", FwhmArcseconds), ("FWHM in pixels", sigma) })
        {
            Require.That(value > 0 && double.IsFinite(value), $"The {name} must be above 0, not {value}.");
        }

        Require.That(Pixels is >= 1 and <= 10_000, $"A row must have from 1 to 10,000 pixels, not {Pixels}.");
        var shape = new StampShape(Pixels, IsTwoDimensional ? Pixels : 1);
        var position = new StampPosition((shape.Width / 2) + Dither, shape.Height / 2);
        Require.That(shape.Contains(position), $"A dither of {Dither} pixels puts the star off the stamp.");
        var area = IsTwoDimensional ? PixelArcseconds * PixelArcseconds : PixelArcseconds;
        return new(new GaussianPrf(sigma, IsTwoDimensional ? sigma : RowSigma), shape, position, Flux, (Gain * area * Sky) + Dark + (ReadNoise * ReadNoise));
    }
}
