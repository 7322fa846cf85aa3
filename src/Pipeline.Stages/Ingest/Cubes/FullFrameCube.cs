using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>
/// A CCD's full frames for a sector, as astrocut stacks them for MAST. HDU 1 holds a value and an error for each frame, frame after
/// frame for each pixel, and pixel after pixel along each row. So a run of pixels along a row is one range of bytes.
/// </summary>
/// <param name="Source">Its bytes, which it does not own.</param>
/// <param name="Headers">The primary header, and that of the typical frame.</param>
/// <param name="Frames">The frames' times and flags.</param>
/// <param name="Wcs">The typical frame's, which serves the frames that have none as well.</param>
/// <param name="PixelsStart">The offset of HDU 1's data.</param>
internal sealed record FullFrameCube(IByteRanges Source, ProductHeaders Headers, FrameTable Frames, CcdWcs Wcs, long PixelsStart)
{
    /// <summary>A value and its error, each a big-endian float.</summary>
    public const int BytesPerValue = 8;

    /// <summary>A tile of these takes 2 GB. A double sector at 200 s has 25,000.</summary>
    private const int MostFrames = 80_000;

    // Enough for the first two headers, or for the table's, in one request.
    private const int HeaderBytes = 64 * 1024;

    public int FrameCount => Frames.Time.Length;

    /// <summary>Reads its headers and its table of frames, and no pixel.</summary>
    /// <exception cref="InputException">It cannot be read, or is not such a cube.</exception>
    public static FullFrameCube Open(IByteRanges source, CancellationToken cancellation) => FitsOpener.Guard(source.Name, () =>
    {
        var stream = new BufferedStream(new RangeStream(source, cancellation), HeaderBytes);
        Require(stream.ReadByte() != 0x1F, "it is compressed, so its tiles cannot be read apart", "Unpack it with gunzip.");
        stream.Position = 0;
        using var reader = new FitsReader(stream);
        reader.MoveNext();
        var headers = ProductHeaders.Read(reader);
        var pixelsStart = stream.Position;
        Require(
            reader.ImageDimensions is [2, > 0 and <= MostFrames, CcdPosition.FrameColumns, CcdPosition.FrameRows] && reader.Header.GetInteger("BITPIX") == -32,
            $"it is not a cube of up to {MostFrames} whole frames of {CcdPosition.FrameColumns}x{CcdPosition.FrameRows} pixels, with their errors",
            "Give a cube of SPOC's calibrated full frames. From any other, make cutouts with astrocut and give those.");
        var count = reader.ImageDimensions![1];
        if (!reader.MoveNext())
        {
            throw new FitsException(FitsFault.Truncated, "it ends before its table of frames");
        }

        Require(reader.Table?.RowCount == count, $"it has no table with a row for each of its {count} frames", "Download it again, or make it again.");
        var frames = FrameTable.Read(source.Name, reader.Table!, reader.ReadAllRows());
        return new FullFrameCube(source, new(headers.Primary, frames.Typical, null), frames, CcdWcs.Of(frames.Typical)!, pixelsStart);

        void Require(bool condition, string cause, string remedy)
        {
            if (!condition)
            {
                throw new InputException(ProblemKind.Malformed, source.Name, cause, remedy);
            }
        }
    });

    /// <summary>The offset of a pixel's first value.</summary>
    public long OffsetOf(CcdPosition pixel) =>
        PixelsStart + BytesOf((((long)pixel.Row - 1) * CcdPosition.FrameColumns) + (long)pixel.Column - 1);

    /// <summary>The bytes that hold some number of pixels, through all the frames.</summary>
    public long BytesOf(long pixels) => pixels * FrameCount * BytesPerValue;
}
