using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Pipeline.Stages.Fitting;

/// <summary>
/// Fits one star to an image as it is, and with each flip or transposition undone. TESS's PRF has no symmetry, so a clear star
/// shows which way round the stamp is. A misfit is the root of the fraction of the pixels' variance that the star leaves.
/// </summary>
/// <param name="image">The median image.</param>
/// <param name="shape">Its size.</param>
/// <param name="prf">The PRF.</param>
/// <param name="reach">How far the star may be from the place given for it, in pixels.</param>
internal sealed class StampOrientation(ReadOnlyMemory<double> image, StampShape shape, IPixelResponse prf, double reach)
{
    /// <summary>The bit of a turn that transposes.</summary>
    public const int Transposing = 4;

    /// <summary>With a greater misfit, no star is seen at a place.</summary>
    public const double NoStarMisfit = 0.5;

    // In pixels: the radius within which a star is fitted.
    private const double Radius = 2.3;

    /// <summary>The turn other than 0 under which a star fits best, and that misfit; 0 and 1 if none shows a star.</summary>
    /// <param name="placeUnder">The star's position before a turn.</param>
    public (int Turn, double Misfit) Best(Func<int, StampPosition> placeUnder)
    {
        var best = (Turn: 0, Misfit: 1.0);
        for (var turn = 1; turn < (shape.Width == shape.Height ? 2 * Transposing : Transposing); turn++)
        {
            var misfit = Misfit(placeUnder(turn), turn);
            best = misfit < best.Misfit ? (turn, misfit) : best;
        }

        return best;
    }

    /// <summary>The brightest pixel, unless it is at the edge, where too little of its star is seen.</summary>
    public StampPosition? Peak()
    {
        var rates = image.Span;
        var brightest = 0;
        for (var pixel = 1; pixel < rates.Length; pixel++)
        {
            brightest = rates[pixel] > rates[brightest] || double.IsNaN(rates[brightest]) ? pixel : brightest;
        }

        var place = shape.PositionOf(brightest);
        return shape.Contains(place.Offset(1, 1)) && shape.Contains(place.Offset(-1, -1)) ? place : null;
    }

    /// <summary>Where a place was before a turn.</summary>
    public StampPosition Unturned(StampPosition place, int turn) => Turned(turn < Transposing ? place : new(place.Y, place.X), turn % Transposing);

    /// <summary>Where a place went, if the stamp had its columns reversed (bit 1), its rows reversed (2) and was then transposed (4).</summary>
    public StampPosition Turned(StampPosition place, int turn)
    {
        var x = (turn & 1) == 0 ? place.X : shape.Width - 1 - place.X;
        var y = (turn & 2) == 0 ? place.Y : shape.Height - 1 - place.Y;
        return (turn & Transposing) == 0 ? new(x, y) : new(y, x);
    }

    /// <summary>The misfit of one star near a place and a flat sky, in the image with a turn undone; 1 if there is no star, NaN if too few pixels.</summary>
    public double Misfit(StampPosition place, int turn)
    {
        var window = new StampShape(5, 5);
        var corner = new StampPosition(Math.Round(place.X) - 2, Math.Round(place.Y) - 2);
        var rates = new double[window.PixelCount];
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            var at = window.PositionOf(pixel).Offset(corner.X, corner.Y);
            var stored = Turned(at, turn);
            rates[pixel] = shape.Contains(at) && at.DistanceTo(place) < Radius ? image.Span[((int)stored.Y * shape.Width) + (int)stored.X] : double.NaN;
        }

        // A compass search: the misfit is smooth, and a fortieth of a pixel is near enough.
        var start = place.Offset(-corner.X, -corner.Y);
        var shares = new double[rates.Length];
        var position = start;
        var least = MisfitAt(position);
        for (var step = 0.2; step > 0.02 && least < (step < 0.2 ? NoStarMisfit : 1); step /= 2)
        {
            foreach (var (dx, dy) in (ReadOnlySpan<(int, int)>)[(1, 0), (-1, 0), (0, 1), (0, -1)])
            {
                for (var next = position.Offset(dx * step, dy * step); next.DistanceTo(start) <= reach; next = next.Offset(dx * step, dy * step))
                {
                    var misfit = MisfitAt(next);
                    if (!(misfit < least))
                    {
                        break;
                    }

                    least = misfit;
                    position = next;
                }
            }
        }

        return least;

        double MisfitAt(StampPosition star)
        {
            prf.Render(window, star, shares);
            var correlation = Correlation(rates, shares);
            return correlation < 0 ? 1 : Math.Sqrt(Math.Max(0, 1 - (correlation * correlation)));
        }
    }

    /// <summary>Pearson's correlation over the pixels that have rates; NaN with under six.</summary>
    private static double Correlation(double[] rates, double[] shares)
    {
        double n = 0, rate = 0, share = 0, rateSquares = 0, shareSquares = 0, products = 0;
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            if (double.IsFinite(rates[pixel]))
            {
                n++;
                rate += rates[pixel];
                share += shares[pixel];
                rateSquares += rates[pixel] * rates[pixel];
                shareSquares += shares[pixel] * shares[pixel];
                products += rates[pixel] * shares[pixel];
            }
        }

        return n < 6 ? double.NaN : ((n * products) - (rate * share)) / Math.Sqrt(((n * rateSquares) - (rate * rate)) * ((n * shareSquares) - (share * share)));
    }
}
