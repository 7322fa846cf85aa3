using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A pixel file's APERTURE extension.</summary>
/// <param name="Header">It holds the stamp's WCS; empty if the file has no such extension.</param>
/// <param name="Bits">The mission's bits for each pixel; empty unless the image fits the stamp.</param>
internal sealed record ApertureImage(FitsHeader Header, int[] Bits)
{
    /// <summary>Whether there is an image, but not of the shape of FLUX.</summary>
    public bool HasOtherShape { get; init; }

    /// <summary>Reads and verifies all that follows the pixel table.</summary>
    public static Warned<ApertureImage> ReadRest(FitsReader reader, string path, ProductHeaders headers, StampShape shape)
    {
        List<Warning> warnings = [];
        ApertureImage? found = null;
        while (reader.MoveNext())
        {
            var name = reader.Header.GetString("EXTNAME")?.ToUpperInvariant();
            if (found is null && (name == "APERTURE" || (name is null or "COMPRESSED_IMAGE" && reader.Index == 2)) && DimensionsOf(reader) is { } dimensions)
            {
                var fits = dimensions is [var width, var height] && new StampShape(width, height) == shape;
                found = new(reader.Header, fits ? warnings.Collect(ReadBits(reader)) : []) { HasOtherShape = !fits };
                if (!fits)
                {
                    var size = dimensions.Count == 2 ? $"{dimensions[0]}x{dimensions[1]}" : "not two-dimensional";
                    warnings.Add(WarningCode.StampEdited.Because($"The APERTURE image is {size} but FLUX is {shape.Width}x{shape.Height}; the image was ignored. If FLUX was cropped or transposed and its WCS was not, give --target-pixel."));
                }
            }

            warnings.Collect(FitsOpener.Verify(reader, path));
        }

        if (found is null && headers.Primary.GetInteger("NEXTEND") > 1)
        {
            warnings.Add(WarningCode.FileIncomplete.Because("The APERTURE extension is missing, though the header counts it; the file may have been cut short."));
        }

        return new(found ?? new(new FitsHeader(), []), warnings);
    }

    /// <summary>The CCD output that the bits name for a pixel, 0 to 3 for A to D.</summary>
    public int? OutputAt(int pixel) => Bits.Length == 0 ? null : (Bits[pixel] >> 5 & 15) switch { 1 => 0, 2 => 1, 4 => 2, 8 => 3, _ => null };

    /// <summary>The outputs that the bits name anywhere on the stamp.</summary>
    public List<int> Outputs()
    {
        var outputs = new List<int>();
        for (var pixel = 0; pixel < Bits.Length; pixel++)
        {
            if (OutputAt(pixel) is { } output && !outputs.Contains(output))
            {
                outputs.Add(output);
            }
        }

        return outputs;
    }

    /// <summary>The distance in pixels from a place to the nearest pixel of the mission's aperture; infinite if there is none.</summary>
    public double DistanceToStar(StampShape shape, StampPosition place)
    {
        var nearest = double.PositiveInfinity;
        for (var pixel = 0; pixel < Bits.Length; pixel++)
        {
            nearest = (Bits[pixel] & ApertureBit.Star) == 0 ? nearest : Math.Min(nearest, shape.PositionOf(pixel).DistanceTo(place));
        }

        return nearest;
    }

    private static IReadOnlyList<int>? DimensionsOf(FitsReader reader) => reader.ImageDimensions ?? reader.CompressedImageDimensions;

    private static Warned<int[]> ReadBits(FitsReader reader)
    {
        if ((reader.ImageDimensions is null ? reader.ReadCompressedImage() : reader.ReadImage()) is not { } values)
        {
            return new([], WarningCode.FileIncomplete.Because("The APERTURE image is compressed by HCOMPRESS or holds real numbers, so only its WCS was read, and not SPOC's aperture. Unpack the file with funpack."));
        }

        // Early cutouts store the bits as real numbers.
        var bits = new int[values.Length];
        for (var i = 0; i < bits.Length; i++)
        {
            bits[i] = values[i] is >= 0 and <= int.MaxValue ? (int)values[i] : 0;
        }

        return bits;
    }
}
