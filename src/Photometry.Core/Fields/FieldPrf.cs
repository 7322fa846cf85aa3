using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Fields;

/// <summary>The PRF across a field: the given one at the centre of each cell of a grid, plus one correction that the whole field shares.</summary>
internal sealed class FieldPrf
{
    /// <summary>Pixels: the half-width of the mission's tables, beyond which a star gives no light.</summary>
    public const double Reach = PrfTable.Side / 2.0;

    // In pixels. The mission's nodes are 512 apart, so within a cell the PRF changes by under 3% of the step between two.
    private const int CellSide = 24;

    private readonly Patch[] cells;
    private readonly double[][] given;
    private readonly Lazy<SampledPrf>[] corrected;

    private FieldPrf(Patch[] cells, double[][] given, double[] correction)
    {
        this.cells = cells;
        this.given = given;
        corrected = Array.ConvertAll(given, table => new Lazy<SampledPrf>(() => Sum(table, correction)));
    }

    /// <param name="field">The field's size.</param>
    /// <param name="prfAt">Gives the PRF at a place. It is called once for each cell, in order.</param>
    public static FieldPrf Of(StampShape field, Func<StampPosition, IPixelResponse> prfAt)
    {
        var cells = Patch.Cover(field, CellSide, 0);
        return new(cells, Array.ConvertAll(cells, cell => PrfTable.Of(prfAt(cell.Centre).Render)), new double[PrfTable.Size * PrfTable.Size]);
    }

    /// <summary>The given PRF with a correction, which has a coefficient for each shape of <see cref="PrfError"/>.</summary>
    public FieldPrf Corrected(double[] coefficients) =>
        new(cells, given, PrfTable.Of((shape, star, shares) => PrfError.AddSum(shape, star, coefficients, shares)));

    /// <summary>The number of the cell that serves a place, in the order in which they were made.</summary>
    public int CellOf(StampPosition place) => Array.FindIndex(cells, cell => cell.Owns(place));

    public IPixelResponse At(StampPosition place) => corrected[CellOf(place)].Value;

    private static SampledPrf Sum(double[] table, double[] correction)
    {
        var sum = (double[])table.Clone();
        Elementwise.AddScaled(correction, 1, sum);
        return new(sum, PrfTable.Size, PrfTable.Oversampling);
    }
}
