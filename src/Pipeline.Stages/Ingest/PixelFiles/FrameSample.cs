using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.Calibration;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A few sound frames from all through a file, in its own unit: the pixels' side of every check of the header.</summary>
internal sealed class FrameSample
{
    private const int MostRows = 128;
    private const int ImageRows = 15;

    private readonly PixelTable table;
    private readonly bool unflaggedOnly;
    private readonly List<int> rows = [];

    public FrameSample(PixelTable table)
    {
        this.table = table;
        var candidates = RowSample.Indices(table.Time.Length, MostRows);
        unflaggedOnly = 4 * Array.FindAll(candidates, row => table.Quality[row] == 0).Length >= candidates.Length;
        rows.AddRange(Array.FindAll(candidates, IsSound));
        FewRows = RowSample.Of(rows.ToArray(), ImageRows);
        Image = MedianImage.Of(table.Cube, FewRows);
    }

    /// <summary>The rows of which <see cref="Image"/> is made, in the file's order.</summary>
    public int[] FewRows { get; }

    /// <summary>Each pixel's median; NaN if it has no values.</summary>
    public double[] Image { get; }

    /// <summary>The scatter of the dark pixels that see the sky.</summary>
    /// <param name="origin">The stamp's place on the CCD.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    public SkyScatter Scatter(CcdPosition? origin, double cadenceDays)
    {
        var cube = table.Cube;
        var lit = (double[])Image.Clone();
        for (var pixel = 0; pixel < lit.Length; pixel++)
        {
            if (lit[pixel] == 0 || origin?.Plus(cube.Shape.PositionOf(pixel)).IsLit == false)
            {
                lit[pixel] = double.NaN;
            }
        }

        return new(cube, lit, rows.FindAll(row => row > 0 && IsSound(row - 1) && Math.Abs(table.Time[row] - table.Time[row - 1]) < 1.5 * cadenceDays));
    }

    private bool IsSound(int row) => double.IsFinite(table.Time[row]) && (table.Quality[row] == 0 || !unflaggedOnly) && !PixelCube.IsEmpty(table.Cube.Frame(row));
}
