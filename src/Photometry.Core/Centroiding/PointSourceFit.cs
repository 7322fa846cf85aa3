using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.Centroiding;

/// <summary>A point source where its residuals are least.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Others">The other unknowns that were fitted with it.</param>
/// <param name="Squares">The sum of the residuals' squares there.</param>
internal sealed record PointSourceFit(StampPosition Position, double[] Others, double Squares)
{
    // In pixels, or in the other unknowns' units.
    private const double DerivativeStep = 0.005;
    private const double LongestStep = 0.3;
    private const double SettledStep = 0.002;

    private const int MostHalvings = 2;

    /// <summary>Places a source in an image with the flux that suits each place best, from 0 up.</summary>
    /// <param name="start">Within about a pixel of the source.</param>
    /// <param name="whiteImage">The image, with its noise made white.</param>
    /// <param name="whitePrf">Gives a new image of a source of unit flux, treated alike.</param>
    public static PointSourceFit Locate(StampPosition start, double[] whiteImage, Func<StampPosition, double[]> whitePrf) => Locate(start, [], (position, _) =>
    {
        var residuals = whitePrf(position);
        var flux = Elementwise.Dot(residuals, whiteImage) / Elementwise.Dot(residuals, residuals);
        Elementwise.Scale(residuals, flux > 0 ? -flux : 0, residuals);
        Elementwise.Add(residuals, whiteImage, residuals);
        return residuals;
    });

    /// <summary>Goes down to the nearest minimum of a sum of squares, by Gauss-Newton steps. The sum never rises.</summary>
    /// <param name="start">The first position.</param>
    /// <param name="others">The first values of any other unknowns, in units in which they are of order 1.</param>
    /// <param name="residualsAt">Gives a new array of residuals, always of one length.</param>
    /// <param name="mostSteps">Each moves the source by at most 0.3 pixels.</param>
    public static PointSourceFit Locate(StampPosition start, double[] others, Func<StampPosition, double[], double[]> residualsAt, int mostSteps = 30)
    {
        double[] values = [start.X, start.Y, .. others];
        var residuals = Residuals(values);
        for (var length = double.PositiveInfinity; length > SettledStep && mostSteps > 0; mostSteps--)
        {
            var step = Step(values, residuals, Residuals);
            var full = Math.Sqrt(Elementwise.Dot(step, step));
            length = 0;
            for (var halvings = 0; halvings <= MostHalvings && length == 0 && full > 0; halvings++)
            {
                var share = Math.ScaleB(Math.Min(1, LongestStep / full), -halvings);
                double[] trial = [.. values];
                Elementwise.AddScaled(step, share, trial);
                var left = Residuals(trial);
                if (Elementwise.Dot(left, left) < Elementwise.Dot(residuals, residuals))
                {
                    (values, residuals, length) = (trial, left, share * full);
                }
            }
        }

        return new(new(values[0], values[1]), values[2..], Elementwise.Dot(residuals, residuals));

        double[] Residuals(double[] at) => residualsAt(new(at[0], at[1]), at[2..]);
    }

    private static double[] Step(double[] values, double[] residuals, Func<double[], double[]> residualsAt)
    {
        var slopes = new double[values.Length][];
        for (var i = 0; i < values.Length; i++)
        {
            double[] moved = [.. values];
            moved[i] += DerivativeStep;
            slopes[i] = residualsAt(moved);
            Elementwise.AddScaled(residuals, -1, slopes[i]);
        }

        var step = new LeastSquares(slopes).Solve(residuals);
        Elementwise.Scale(step, -DerivativeStep, step);
        return step;
    }
}
