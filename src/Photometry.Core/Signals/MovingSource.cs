using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;

namespace Photometry.Core.Signals;

/// <summary>A source of steady flux that crosses a stamp in a straight line, as an asteroid does.</summary>
/// <param name="Day">A time during the crossing.</param>
/// <param name="Position">Where it is then.</param>
/// <param name="SpeedX">In columns a day.</param>
/// <param name="SpeedY">In rows a day.</param>
/// <param name="Flux">In e-/s.</param>
internal sealed record MovingSource(double Day, StampPosition Position, double SpeedX, double SpeedY, double Flux)
{
    // In pixels: the PRF ends within the first, and a trail is drawn in steps of at most the second.
    private const double PrfReach = 6;
    private const double LongestStep = 0.5;
    private const int MostSteps = 8;

    /// <summary>In pixels a day.</summary>
    public double Speed => double.Hypot(SpeedX, SpeedY);

    public StampPosition At(double day) => Position.Offset(SpeedX * (day - Day), SpeedY * (day - Day));

    /// <summary>The time at which it is nearest to a position.</summary>
    public double DayNearest(StampPosition place) => Day + ((((place.X - Position.X) * SpeedX) + ((place.Y - Position.Y) * SpeedY)) / (Speed * Speed));

    /// <summary>Its trail in one exposure, in e-/s.</summary>
    public double[] Image(IPixelResponse prf, StampShape shape, double day, double exposureDays)
    {
        double[] image = new double[shape.PixelCount], shares = new double[shape.PixelCount];
        var steps = Reaches(shape, day) ? (int)Math.Clamp(Math.Ceiling(Speed * exposureDays / LongestStep), 1, MostSteps) : 0;
        for (var step = 0; step < steps; step++)
        {
            prf.Render(shape, At(day + (exposureDays * (((step + 0.5) / steps) - 0.5))), shares);
            Elementwise.AddScaled(shares, Flux / steps, image);
        }

        return image;
    }

    /// <summary>A copy of the frames without its light.</summary>
    /// <param name="cube">The frames.</param>
    /// <param name="rows">Those to be cleared of it.</param>
    /// <param name="days">Their times.</param>
    /// <param name="cadenceDays">Their length.</param>
    /// <param name="prf">Its shape.</param>
    public PixelCube SubtractFrom(PixelCube cube, ReadOnlySpan<int> rows, ReadOnlySpan<double> days, double cadenceDays, IPixelResponse prf)
    {
        var rates = cube.Rates.ToArray();
        for (var i = 0; i < rows.Length; i++)
        {
            var image = Reaches(cube.Shape, days[i]) ? Image(prf, cube.Shape, days[i], cadenceDays) : [];
            for (var pixel = 0; pixel < image.Length; pixel++)
            {
                rates[(rows[i] * image.Length) + pixel] -= (float)image[pixel];
            }
        }

        return new(cube.Shape, cube.FrameCount, rates);
    }

    /// <summary>Whether any of its light may fall on a stamp at a time.</summary>
    public bool Reaches(StampShape shape, double day) => At(day).DistanceTo(shape.Centre) < PrfReach + (double.Hypot(shape.Width, shape.Height) / 2);
}
