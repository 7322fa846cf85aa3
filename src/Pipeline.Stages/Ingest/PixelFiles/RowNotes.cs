using Photometry.Core.Statistics;
using Photometry.Fits;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The cells of one row that serve only to check the header.</summary>
/// <param name="Row">Its place in the table.</param>
/// <param name="Sky">The median of FLUX_BKG; NaN without it.</param>
/// <param name="FullFrame">FFI_FILE; empty without it.</param>
internal sealed record RowNote(int Row, double Sky, string FullFrame);

/// <summary>Notes a few rows, spread through the table, as it is read.</summary>
internal sealed class RowNotes(PixelColumns columns, int rowCount)
{
    private const int MostRows = 16;

    private readonly List<RowNote> notes = [];
    private readonly int stride = 1 + ((rowCount - 1) / MostRows);

    public IReadOnlyList<RowNote> All => notes;

    public void Take(FitsRows rows)
    {
        for (var row = notes.Count * stride; row < rows.First + rows.Count; row += stride)
        {
            var one = rows.Slice(row - rows.First, 1);
            var sky = columns.Sky is null ? double.NaN : Robust.Median(one.GetDoubles(columns.Sky));
            notes.Add(new(row, sky, columns.FullFrame is null ? "" : one.GetStrings(columns.FullFrame)[0]));
        }
    }
}
