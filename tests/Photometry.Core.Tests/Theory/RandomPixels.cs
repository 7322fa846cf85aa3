using CsCheck;
using Photometry.Core.Prf;
using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

/// <summary>Stars of all brightnesses, off centre, on rows and stamps of many shapes.</summary>
internal static class RandomPixels
{
    public static Gen<PointSource> Sources { get; } = Gen.Select(
        Gen.Int[6, 12], Gen.Int[0, 2].Select(i => 1 + (4 * i)), Gen.Double[0.7, 1.8], Gen.Double[0.7, 1.8], Gen.Double[-0.9, 0.9], Gen.Double[3.5, 6], Gen.Double[1.7, 3.5],
        (width, height, sigmaX, sigmaY, offset, logFlux, logSky) => new PointSource(
            new GaussianPrf(sigmaX, sigmaY),
            new(width, height),
            new((width / 2) + offset, height == 1 ? 0 : (height / 2) - (offset / 2)),
            Math.Pow(10, logFlux),
            Math.Pow(10, logSky)));

    public static Gen<PixelSet> Any { get; } = Sources.Select(source => source.Pixels());

    /// <summary>Flux, background, x and, on more than one row, y.</summary>
    public static double[] WithPosition(PointSource source) =>
        new[] { source.Flux, source.Background, source.Position.X, source.Position.Y }[..(source.Shape.Height > 1 ? 4 : 3)];

    /// <summary>Each entry is within <paramref name="tolerance"/> of the expected one, as a share of the two standard deviations.</summary>
    public static void AssertSameCovariance(double[,] expected, double[,] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (var j = 0; j < expected.GetLength(0); j++)
        {
            for (var k = 0; k < expected.GetLength(1); k++)
            {
                Assert.Equal(expected[j, k], actual[j, k], tolerance * Math.Sqrt(expected[j, j] * expected[k, k]));
            }
        }
    }
}
