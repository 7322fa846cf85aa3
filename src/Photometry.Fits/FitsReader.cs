using System.Buffers;
using System.Globalization;

namespace Photometry.Fits;

/// <summary>
/// Reads a FITS file, plain or gzipped, once from start to end. <see cref="MoveNext"/> steps through its header-data
/// units (HDUs); data that are not asked for are skipped. Any member may throw <see cref="FitsException"/>. Not thread-safe.
/// </summary>
/// <example>
/// <code>
/// using var reader = FitsReader.Open("curve.fits");
/// while (reader.MoveNext())
/// {
///     if (reader.Table?.Find("TIME") is { } time)
///     {
///         double[] days = reader.ReadAllRows().GetDoubles(time);
///     }
/// }
/// </code>
/// </example>
public sealed class FitsReader : IDisposable
{
    // Small enough to stay in the processor's cache while it is summed and decoded.
    private const int ChunkBytes = 128 * 1024;

    private readonly ByteSource source;
    private byte[] buffer = ArrayPool<byte>.Shared.Rent(ChunkBytes);
    private Hdu? hdu;
    private FitsTable? table;
    private long consumed;
    private uint dataSum;
    private bool ended;

    /// <summary>Reads from a stream's position on, and disposes the stream with the reader.</summary>
    /// <exception cref="NotSupportedException">The stream cannot seek, so sizes could not be checked against it.</exception>
    public FitsReader(Stream stream) => source = new ByteSource(stream);

    /// <summary>Reads from a stream that inflates a member of an archive, and disposes the stream with the reader. It need not seek.</summary>
    /// <param name="unpacked">The member's bytes.</param>
    /// <param name="packedBytes">Its size in the archive. Sizes are checked against that, as for gzip.</param>
    public FitsReader(Stream unpacked, long packedBytes) => source = new ByteSource(unpacked, packedBytes);

    /// <summary>The place of the current HDU; the primary one is 0.</summary>
    public int Index => Current.Index;

    /// <summary>The current HDU's header.</summary>
    public FitsHeader Header => Current.Header;

    /// <summary>The current HDU's columns; null unless it is a binary table.</summary>
    public FitsTable? Table => Current.IsTable ? table ??= new FitsTable(Current) : null;

    /// <summary>The current image's lengths, fastest axis first, or none if it has no data; null unless the HDU is an image.</summary>
    public IReadOnlyList<int>? ImageDimensions => Current.IsImage ? Current.Axes : null;

    /// <summary>The width and height of a tile-compressed image, as fpack writes; null unless the HDU holds one of two dimensions.</summary>
    public IReadOnlyList<int>? CompressedImageDimensions => TiledImage.DimensionsOf(Current);

    /// <summary>
    /// How many of the current table's rows it is safe to allocate for. In a plain file that is all of them. Inside gzip
    /// the declared count is unproven, so this grows as rows arrive; it always covers those that have been read.
    /// </summary>
    public int RowCapacity => (int)Math.Min(CurrentTable.RowCount, source.Credit / Math.Max(1, CurrentTable.RowBytes));

    private Hdu Current => hdu ?? throw new InvalidOperationException("There is no current HDU: call MoveNext.");

    private FitsTable CurrentTable => Table ?? throw new InvalidOperationException("The current HDU is not a binary table.");

    /// <summary>Opens a file.</summary>
    /// <exception cref="IOException">It cannot be opened, or is a pipe.</exception>
    /// <exception cref="UnauthorizedAccessException">It may not be read, or is a folder.</exception>
    public static FitsReader Open(string path)
    {
        var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0, FileOptions.SequentialScan);
        try
        {
            return stream.CanSeek ? new FitsReader(stream) : throw new IOException("It is a pipe or a device, not a regular file.");
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Reads the next header and checks its sizes against the file and the <see cref="FitsLimits"/>.</summary>
    /// <returns>False at the end of the file.</returns>
    public bool MoveNext()
    {
        ObjectDisposedException.ThrowIf(buffer.Length == 0, this);
        if (ended)
        {
            return false;
        }

        if (hdu is not null)
        {
            Finish(summing: false);
        }

        hdu = HeaderReader.Read(source, (hdu?.Index ?? -1) + 1, buffer);
        table = null;
        consumed = 0;
        dataSum = 0;
        ended = hdu is null;
        return Hdu.Padded(hdu?.DataBytes ?? 0) <= source.MostRemaining ? !ended : throw Truncated();
    }

    /// <summary>Reads the current table's next few rows, which stay valid until the reader is next used.</summary>
    /// <returns>False when no rows are left.</returns>
    public bool ReadRows(out FitsRows rows)
    {
        var width = CurrentTable.RowBytes;
        var first = width == 0 ? CurrentTable.RowCount : (int)Math.Min(consumed / width, CurrentTable.RowCount);
        var count = Math.Min(CurrentTable.RowCount - first, Math.Max(1, ChunkBytes / Math.Max(1, width)));
        var bytes = count * width;
        if (bytes > buffer.Length)
        {
            buffer = ReadGrowing(bytes, pooled: true);
        }
        else
        {
            Fill(buffer.AsSpan(0, bytes));
        }

        rows = new FitsRows(buffer.AsMemory(0, bytes), width, first, count);
        return count > 0;
    }

    /// <summary>Reads all of the current table into memory of its own.</summary>
    public FitsRows ReadAllRows()
    {
        var width = CurrentTable.RowBytes;
        var count = CurrentTable.RowCount;
        return new FitsRows(ReadWhole((long)width * count), width, 0, width == 0 ? 0 : count);
    }

    /// <summary>Reads the current image, first axis fastest, with BSCALE and BZERO applied and BLANK as NaN.</summary>
    public double[] ReadImage()
    {
        var format = Current.IsImage ? NumberFormat.OfImage(Current) : throw new InvalidOperationException("The current HDU is not an image.");
        var bytes = ReadWhole(Current.DataBytes);
        var values = new double[bytes.Length / (Math.Abs(Current.Bits) / 8)];
        format.Decode(bytes, values);
        return values;
    }

    /// <summary>Reads the current tile-compressed image, as <see cref="ReadImage"/> reads a plain one.</summary>
    /// <returns>Null unless it holds whole numbers, compressed by RICE_1, GZIP_1, GZIP_2 or PLIO_1.</returns>
    public double[]? ReadCompressedImage() => CompressedImageDimensions is not null
        ? new TiledImage(Current, CurrentTable).Decode(ReadWhole(Current.DataBytes))
        : throw new InvalidOperationException("The current HDU is not a compressed image.");

    /// <summary>Reads whatever is left of the current HDU and checks its sums. Data already read are not read again.</summary>
    public ChecksumState Verify()
    {
        Finish(Current.HasChecksum);
        return Current.Judge(dataSum);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        source.Dispose();
        ArrayPool<byte>.Shared.Return(buffer);
        buffer = [];
        hdu = null;
    }

    private byte[] ReadWhole(long bytes) =>
        consumed > 0 ? throw new InvalidOperationException("The current HDU's data have been read already.")
        : bytes > FitsLimits.WholeBytes ? throw Current.TooLarge("bytes to be read at once", FitsLimits.WholeBytes)
        : ReadGrowing((int)bytes, pooled: false);

    private byte[] ReadGrowing(int length, bool pooled)
    {
        byte[] bytes = [];
        while (bytes.Length < length)
        {
            var filled = bytes.Length;
            Array.Resize(ref bytes, (int)Math.Min(length, source.Credit));
            Fill(bytes.AsSpan(filled));
        }

        if (!pooled)
        {
            return bytes;
        }

        ArrayPool<byte>.Shared.Return(buffer);
        var rented = ArrayPool<byte>.Shared.Rent(length);
        bytes.CopyTo(rented, 0);
        return rented;
    }

    private void Finish(bool summing)
    {
        var end = Hdu.Padded(Current.DataBytes);
        if (!summing && !source.IsPacked)
        {
            source.Seek(end - consumed);
            consumed = end;
        }

        while (consumed < end)
        {
            Fill(buffer.AsSpan(0, (int)Math.Min(ChunkBytes, end - consumed)));
        }
    }

    private void Fill(Span<byte> bytes)
    {
        if (source.Read(bytes) < bytes.Length)
        {
            throw Truncated();
        }

        if (Current.HasChecksum)
        {
            dataSum = Checksum.Add(dataSum, Checksum.Of(bytes, consumed));
        }

        consumed += bytes.Length;
    }

    private FitsException Truncated() => new(
        FitsFault.Truncated,
        string.Create(CultureInfo.InvariantCulture, $"it ends inside HDU {Index}, which declares {Current.DataBytes:N0} bytes of data"));
}
