using System.IO.Compression;

namespace Photometry.Fits;

/// <summary>A file's bytes in order, unpacked if it begins with gzip's magic bytes, whatever its name.</summary>
internal sealed class ByteSource : IDisposable
{
    // Deflate cannot shrink data more than this.
    private const int GreatestRatio = 1032;

    // Measured values shrink less than this, so an honest packed file usually gets its memory in one piece.
    private const int UsualRatio = 4;

    private readonly Stream stream;
    private readonly long storedBytes;

    public ByteSource(Stream stored)
    {
        var start = stored.Position;
        storedBytes = stored.Length - start;
        Span<byte> magic = stackalloc byte[2];
        IsPacked = stored.ReadAtLeast(magic, 2, throwOnEndOfStream: false) == 2 && magic is [0x1F, 0x8B];
        stored.Position = start;
        stream = IsPacked ? Unpack(stored) : stored;
    }

    /// <summary>Bytes that something else unpacks from <paramref name="storedBytes"/>.</summary>
    public ByteSource(Stream unpacked, long storedBytes)
    {
        stream = unpacked;
        this.storedBytes = storedBytes;
        IsPacked = true;
    }

    public bool IsPacked { get; }

    /// <summary>How many bytes have been read or skipped, after unpacking.</summary>
    public long Position { get; private set; }

    /// <summary>The most that can still come.</summary>
    public long MostRemaining => (storedBytes * (IsPacked ? GreatestRatio : 1)) - Position;

    /// <summary>How many bytes the evidence so far justifies allocating for.</summary>
    public long Credit => IsPacked ? Math.Max(storedBytes * UsualRatio, 2 * Position) : storedBytes;

    /// <summary>Fills the buffer, unless the file ends first, and gives the count read.</summary>
    public int Read(Span<byte> buffer)
    {
        try
        {
            var count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            Position += count;
            return count;
        }
        catch (InvalidDataException error)
        {
            throw new FitsException(FitsFault.DamagedGzip, "its gzip or zip stream is damaged", error);
        }
    }

    /// <summary>Moves ahead in a file that is not packed.</summary>
    public void Seek(long bytes)
    {
        stream.Seek(bytes, SeekOrigin.Current);
        Position += bytes;
    }

    public void Dispose() => stream.Dispose();

    // Apart, so that plain files never load the compression library.
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1859", Justification = "The caller must not name the type.")]
    private static Stream Unpack(Stream stored) => new GZipStream(stored, CompressionMode.Decompress);
}
