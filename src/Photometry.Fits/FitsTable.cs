namespace Photometry.Fits;

/// <summary>The layout of a binary table, as its header declares it.</summary>
public sealed class FitsTable
{
    private readonly FitsColumn[] columns;

    internal FitsTable(Hdu hdu)
    {
        RowBytes = hdu.Axes[0] <= FitsLimits.RowBytes ? hdu.Axes[0] : throw hdu.TooLarge("bytes in a row", FitsLimits.RowBytes);
        RowCount = hdu.Axes[1];
        columns = new FitsColumn[hdu.Required("TFIELDS", 0, 999)];
        long offset = 0;
        for (var i = 0; i < columns.Length && offset <= RowBytes; i++)
        {
            columns[i] = new FitsColumn(hdu, i + 1, (int)offset);
            offset += columns[i].Bytes;
        }

        if (offset != RowBytes)
        {
            throw hdu.Malformed("has columns whose widths do not add up to NAXIS1");
        }
    }

    /// <summary>The declared number of rows. Allocate by <see cref="FitsReader.RowCapacity"/>, not by this.</summary>
    public int RowCount { get; }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<FitsColumn> Columns => columns;

    internal int RowBytes { get; }

    /// <summary>The first column of a name, in any case, or null.</summary>
    public FitsColumn? Find(string name) => Array.Find(columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
