namespace Photometry.Fits;

/// <summary>The largest sizes that are read. A file that declares more is refused before anything is allocated for it.</summary>
public static class FitsLimits
{
    /// <summary>Header-data units (HDUs) in a file.</summary>
    public static int Hdus => 1000;

    /// <summary>Cards in one header.</summary>
    public static int HeaderCards => 36_000;

    /// <summary>Bytes in one data unit.</summary>
    public static long DataBytes => 4L << 40;

    /// <summary>Bytes in one row of a table.</summary>
    public static int RowBytes => 16 << 20;

    /// <summary>Bytes of an image or table that is read whole and not streamed.</summary>
    public static int WholeBytes => 256 << 20;
}
