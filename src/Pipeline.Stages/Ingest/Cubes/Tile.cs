using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>A rectangle of a CCD's pixels.</summary>
/// <param name="Origin">The position of its pixel (0, 0).</param>
/// <param name="Shape">Its size.</param>
internal readonly record struct CcdStamp(CcdPosition Origin, StampShape Shape);

/// <summary>
/// One of the squares into which a CCD's imaging area is divided. A star belongs to the tile that it lies in, and is measured on a
/// stamp that holds all that tile's stars with a margin.
/// </summary>
/// <param name="Across">Its place along a row, from 0.</param>
/// <param name="Up">Its place along a column, from 0.</param>
internal readonly record struct Tile(int Across, int Up)
{
    /// <summary>Those of a stamp that stars fill, unless one has a long bleed trail.</summary>
    public const int UsualPixels = (Side + (2 * Margin)) * (Side + (2 * Margin));

    // In pixels. It divides an output's 512 columns, so a tile has one read noise, and margins add 49% to what is read.
    private const int Side = 64;

    // Half a star's window.
    private const int Margin = 7;

    // A bleed trail spreads a star's light along a column at about this many e-/s a pixel. Trails are followed to about T = 4, as far as memory allows.
    private const double TrailRate = 100_000;
    private const int LongestHalfTrail = 16;

    // The imaging area, which alone is read: the columns and rows around it see no sky.
    private const int FirstColumn = 45;
    private const int FirstRow = 1;
    private const int LitSide = 2048;

    private const int PerSide = LitSide / Side;

    /// <summary>In the order in which a cube stores them.</summary>
    public static IEnumerable<Tile> All => Enumerable.Range(0, PerSide * PerSide).Select(i => new Tile(i % PerSide, i / PerSide));

    /// <summary>Its place in <see cref="All"/>.</summary>
    public int Index => (Up * PerSide) + Across;

    /// <summary>Its stamp if stars fill it.</summary>
    public CcdStamp Whole => StampOf([(Corner, null), (Corner.Plus(new(Side - 1, Side - 1)), null)]);

    private CcdPosition Corner => new(FirstColumn + (Across * Side), FirstRow + (Up * Side));

    /// <summary>The tile that a place lies in; null outside the imaging area.</summary>
    public static Tile? At(CcdPosition place) =>
        (Math.Floor((place.Column - FirstColumn + 0.5) / Side), Math.Floor((place.Row - FirstRow + 0.5) / Side))
        is ( >= 0 and < PerSide and var across, >= 0 and < PerSide and var up) ? new((int)across, (int)up) : null;

    /// <summary>Reads what <see cref="ToString"/> gives; null for other text.</summary>
    public static Tile? Parse(string name) =>
        name.Split('-') is [['r', .. var row], ['c', .. var column]] && (PlainNumber.Digits(column), PlainNumber.Digits(row)) is ({ } x, { } y)
            ? At(new(x, y))
            : null;

    /// <summary>The least stamp that gives each of some stars its margin, and room for its bleed trail, so that a seam cuts neither.</summary>
    public static CcdStamp StampOf(IReadOnlyList<(CcdPosition Place, double? TessMagnitude)> stars)
    {
        var left = Math.Max(FirstColumn, stars.Min(star => Nearest(star.Place.Column)) - Margin);
        var right = Math.Min(FirstColumn + LitSide - 1, stars.Max(star => Nearest(star.Place.Column)) + Margin);
        var low = Math.Max(FirstRow, stars.Min(star => Nearest(star.Place.Row) - RowsAround(star.TessMagnitude)));
        var high = Math.Min(FirstRow + LitSide - 1, stars.Max(star => Nearest(star.Place.Row) + RowsAround(star.TessMagnitude)));
        return new(new(left, low), new(right + 1 - left, high + 1 - low));

        static int Nearest(double place) => (int)Math.Floor(place + 0.5);

        static int RowsAround(double? magnitude) =>
            Margin + (magnitude is { } known ? (int)Math.Min(LongestHalfTrail, TessMagnitude.ToRate(known) / (2 * TrailRate)) : 0);
    }

    /// <summary>Names it by its first row and column, such as r0129-c0557.</summary>
    public override string ToString() => $"r{(int)Corner.Row:D4}-c{(int)Corner.Column:D4}";
}
