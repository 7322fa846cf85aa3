using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>
/// One of the squares into which a CCD's imaging area is divided. A star belongs to the tile that it lies in, and is measured on that
/// tile's stamp: the square with a margin.
/// </summary>
/// <param name="Across">Its place along a row, from 0.</param>
/// <param name="Up">Its place along a column, from 0.</param>
internal readonly record struct Tile(int Across, int Up)
{
    /// <summary>In pixels. It divides an output's 512 columns, so a tile has one read noise, and margins add 56% to what is read.</summary>
    public const int Side = 64;

    /// <summary>Half a star's window, and a pixel for the error of its position: no window is cut by a seam.</summary>
    public const int Margin = 8;

    /// <summary>The pixels of a stamp that is not at the CCD's edge.</summary>
    public const int MostPixels = (Side + (2 * Margin)) * (Side + (2 * Margin));

    // The imaging area, which alone is read: the columns and rows around it see no sky.
    private const int FirstColumn = 45;
    private const int FirstRow = 1;
    private const int LitSide = 2048;

    private const int PerSide = LitSide / Side;

    /// <summary>In the order in which a cube stores them.</summary>
    public static IEnumerable<Tile> All => Enumerable.Range(0, PerSide * PerSide).Select(i => new Tile(i % PerSide, i / PerSide));

    /// <summary>Its place in <see cref="All"/>.</summary>
    public int Index => (Up * PerSide) + Across;

    /// <summary>The CCD position of its stamp's pixel (0, 0).</summary>
    public CcdPosition Origin => new(FirstColumn + StampStart(Across), FirstRow + StampStart(Up));

    /// <summary>The shape of its stamp.</summary>
    public StampShape Shape => new(StampEnd(Across) - StampStart(Across), StampEnd(Up) - StampStart(Up));

    /// <summary>The tile that a place lies in; null outside the imaging area.</summary>
    public static Tile? At(CcdPosition place) =>
        (Math.Floor((place.Column - FirstColumn + 0.5) / Side), Math.Floor((place.Row - FirstRow + 0.5) / Side))
        is ( >= 0 and < PerSide and var across, >= 0 and < PerSide and var up) ? new((int)across, (int)up) : null;

    /// <summary>Reads what <see cref="ToString"/> gives; null for other text.</summary>
    public static Tile? Parse(string name) =>
        name.Split('-') is [['r', .. var row], ['c', .. var column]] && (PlainNumber.Digits(column), PlainNumber.Digits(row)) is ({ } x, { } y) ? At(new(x, y)) : null;

    /// <summary>Names it by its first row and column, such as r0129-c0557.</summary>
    public override string ToString() => $"r{FirstRow + (Up * Side):D4}-c{FirstColumn + (Across * Side):D4}";

    private static int StampStart(int place) => Math.Max(0, (place * Side) - Margin);

    private static int StampEnd(int place) => Math.Min(LitSide, ((place + 1) * Side) + Margin);
}
