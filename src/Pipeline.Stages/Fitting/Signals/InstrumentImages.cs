using Photometry.Core.Algebra;
using Photometry.Core.DifferenceImaging;

namespace Pipeline.Stages.Fitting.Signals;

/// <summary>The patterns that pointing and focus leave in a difference image.</summary>
internal static class InstrumentImages
{
    // In pixels.
    private const double Step = 0.2;

    // Their differences from the scene at rest span its first and second derivatives: two shifts and three blurs.
    private static readonly (int X, int Y)[] Moves = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1)];

    /// <summary>What the window gains when all the stars of a fit move together.</summary>
    public static double[][] Of(FitInput input, TargetFit fit, DifferencePixels pixels)
    {
        var atRest = Scene(0, 0);
        return Array.ConvertAll(Moves, move =>
        {
            var change = Scene(Step * move.X, Step * move.Y);
            Elementwise.AddScaled(atRest, -1, change);
            return change;
        });

        double[] Scene(double dx, double dy)
        {
            var image = new double[pixels.Cube.Shape.PixelCount];
            foreach (var star in fit.Stars)
            {
                Elementwise.AddScaled(pixels.Render(input.Window.FromStamp(star.Position).Offset(dx, dy)), star.Flux, image);
            }

            return image;
        }
    }
}
