using Photometry.Core.Algebra;
using Photometry.Core.Prf;

namespace Photometry.Core.Simulation;

/// <summary>
/// Simulated PRFs that resemble TESS's: a sharp core, a coma that grows away from the optical axis, and
/// wide wings. Like the mission's they peak near 0.27 and hold about 0.79 of the light in 3 × 3 pixels and 0.93 in 5 × 5.
/// </summary>
internal static class SimulatedOptics
{
    /// <summary>The PRF at a place in the field. Each coordinate runs from 0 on the optical axis to 1 at the edge.</summary>
    public static SampledPrf Prf(double fieldX = 0.5, double fieldY = 0.5) => new(Table(fieldX, fieldY), PrfTable.Size, PrfTable.Oversampling);

    /// <summary>The same PRF in the mission's layout: each of the 81 interleaved images sums to 1.</summary>
    public static double[] Table(double fieldX, double fieldY)
    {
        (double Share, double Dx, double Dy, GaussianPrf Shape)[] parts =
        [
            (0.38, 0, 0, new(0.46 + (0.08 * fieldX), 0.49 + (0.10 * fieldY), 0.25 * fieldX * fieldY)),
            (0.40, -0.55 * fieldX, -0.40 * fieldY, new(0.78 + (0.15 * fieldX), 0.74 + (0.15 * fieldY), -0.3 * fieldX * fieldY)),
            (0.17, 0.3 * fieldX, 0.2 * fieldY, new(1.55, 1.55)),
            (0.05, 0, 0, new(3.6, 3.6)),
        ];
        var part = new double[PrfTable.Side * PrfTable.Side];
        return PrfTable.Of((stamp, star, image) =>
        {
            foreach (var (share, dx, dy, shape) in parts)
            {
                shape.Render(stamp, star.Offset(dx, dy), part);
                Elementwise.AddScaled(part, share, image);
            }

            Elementwise.Scale(image, 1 / Elementwise.Sum(image), image);
        });
    }
}
