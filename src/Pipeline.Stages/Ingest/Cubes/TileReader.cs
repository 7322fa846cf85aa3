using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>Gives a stamp of a cube as the cutout that astrocut would have made of it, but with the full frames' own distortion.</summary>
/// <param name="cube">The cube.</param>
/// <param name="facts">What the user supplied for headers that lack it.</param>
internal sealed class TileReader(FullFrameCube cube, SuppliedFacts facts)
{
    public FullFrameCube Cube => cube;

    /// <summary>All but the pixels: a file with no frames, which is enough to find the stars on it. It reads nothing.</summary>
    /// <exception cref="InputException">Nothing tells the live time.</exception>
    public PixelFile Outline(CcdStamp stamp)
    {
        var (frames, shape) = (cube.Frames, stamp.Shape);
        var projection = cube.Wcs.ForStamp(stamp.Origin);
        var centre = projection.ToSky(shape.Centre);
        var (exposure, warnings) =
            ExposureCards.Read(cube.Source.Name, cube.Headers, frames.Time, stamp.Origin.Plus(shape.Centre).Output, isTica: false, facts);
        var stated = cube.Headers.Identity;
        return new()
        {
            Path = cube.Source.Name,
            Product = PixelProduct.Cutout,
            Simulated = cube.Headers.IsSimulated,
            Identity = new(null, stated.Sector ?? facts.Sector, stated.Detector ?? facts.Detector, centre, null),
            Time = frames.Time,
            TimeFrame = TimeFrame.CcdCentre,
            TimeStar = StarTimes.FromCorrection(frames.Time, frames.TimeCorrection, centre),
            TimeCorrection = frames.TimeCorrection,
            CadenceNumber = new int[cube.FrameCount],
            Quality = frames.Quality,
            Cube = new(shape, 0, default),
            Noise = exposure.Noise,
            CadenceDays = exposure.CadenceDays,
            Target = shape.Centre,
            Origin = stamp.Origin,
            Projection = projection,
            Warnings = warnings,
        };
    }

    /// <summary>Reads a stamp, with one range of bytes for each of its rows. Dispose the result to give its memory back.</summary>
    /// <exception cref="InputException">The bytes cannot be had.</exception>
    public PixelFile Read(CcdStamp stamp, TileMemory memory, CancellationToken cancellation)
    {
        var outline = Outline(stamp);
        var loan = memory.Rent((cube.FrameCount * Math.Max(Tile.UsualPixels, stamp.Shape.PixelCount)) + PixelCube.Padding);
        try
        {
            ReadRows(stamp, loan.Values, cancellation);
            return outline with { Cube = new(stamp.Shape, cube.FrameCount, loan.Values.AsMemory(0, cube.FrameCount * stamp.Shape.PixelCount)), Memory = loan };
        }
        catch
        {
            loan.Dispose();
            throw;
        }
    }

    private void ReadRows(CcdStamp stamp, float[] rates, CancellationToken cancellation)
    {
        var (width, height) = stamp.Shape;
        var taken = -1;
        Task.WhenAll(Enumerable.Range(0, cube.Source.Concurrency).Select(_ => ReadInTurnAsync())).GetAwaiter().GetResult();

        async Task ReadInTurnAsync()
        {
            var length = (int)cube.BytesOf(width);
            var bytes = ArrayPool<byte>.Shared.Rent(length);
            try
            {
                for (int y; (y = Interlocked.Increment(ref taken)) < height;)
                {
                    cancellation.ThrowIfCancellationRequested();
                    await cube.Source.ReadAsync(cube.OffsetOf(stamp.Origin.Plus(new(0, y))), new(bytes, 0, length), cancellation);
                    Decode(bytes.AsSpan(0, length), rates.AsSpan(y * width), width, width * height);
                }
            }
            finally
            {
                // After a failure the others take no more rows either.
                Interlocked.Exchange(ref taken, height);
                ArrayPool<byte>.Shared.Return(bytes);
            }
        }
    }

    /// <summary>Spreads a row's series over the frames. A value that is not finite, or is zero with an error of zero, was not observed.</summary>
    private void Decode(ReadOnlySpan<byte> row, Span<float> rates, int width, int frameLength)
    {
        var pairs = MemoryMarshal.Cast<byte, ulong>(row);
        var frames = cube.FrameCount;
        var scale = (float)(facts.FluxScale ?? 1);
        for (var frame = 0; frame < frames; frame++)
        {
            var line = rates.Slice(frame * frameLength, width);
            for (var x = 0; x < line.Length; x++)
            {
                var pair = pairs[(x * frames) + frame];
                var rate = scale * BitConverter.UInt32BitsToSingle(BinaryPrimitives.ReverseEndianness((uint)pair));
                line[x] = pair != 0 && float.IsFinite(rate) ? rate : float.NaN;
            }
        }
    }
}
