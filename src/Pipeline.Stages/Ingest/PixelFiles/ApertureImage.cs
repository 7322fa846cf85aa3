using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A pixel file's APERTURE extension.</summary>
/// <param name="Header">It holds the stamp's WCS; empty if the file has no such extension.</param>
/// <param name="Bits">The mission's bits for each pixel; empty unless the image fits the stamp.</param>
internal sealed record ApertureImage(FitsHeader Header, int[] Bits)
{
    /// <summary>Reads and verifies all that follows the pixel table.</summary>
    public static ApertureImage ReadRest(FitsReader reader, string path, ProductHeaders headers, StampShape shape, ICollection<string> warnings)
    {
        ApertureImage? found = null;
        while (reader.MoveNext())
        {
            var name = reader.Header.GetString("EXTNAME")?.ToUpperInvariant();
            if (found is null && reader.ImageDimensions is not null && (name == "APERTURE" || (name is null && reader.Index == 2)))
            {
                found = new(reader.Header, ReadBits(reader, shape, warnings));
            }

            FitsInput.Verify(reader, path, warnings);
        }

        if (found is null && headers.Primary.GetInteger("NEXTEND") > 1)
        {
            warnings.Add("The APERTURE extension is missing, though the header counts it; the file may have been cut short.");
        }

        return found ?? new(new FitsHeader(), []);
    }

    /// <summary>The CCD output that the bits name for a pixel, 0 to 3 for A to D.</summary>
    public int? OutputAt(int pixel) => Bits.Length == 0 ? null : (Bits[pixel] >> 5 & 15) switch { 1 => 0, 2 => 1, 4 => 2, 8 => 3, _ => null };

    private static int[] ReadBits(FitsReader reader, StampShape shape, ICollection<string> warnings)
    {
        var dimensions = reader.ImageDimensions!;
        if (dimensions is not [var width, var height] || new StampShape(width, height) != shape)
        {
            var size = dimensions.Count == 2 ? $"{dimensions[0]}x{dimensions[1]}" : "not two-dimensional";
            warnings.Add($"The APERTURE image is {size} but FLUX is {shape.Width}x{shape.Height}; the image was ignored.");
            return [];
        }

        // Early cutouts store the bits as real numbers.
        var values = reader.ReadImage();
        var bits = new int[values.Length];
        for (var i = 0; i < bits.Length; i++)
        {
            bits[i] = values[i] is >= 0 and <= int.MaxValue ? (int)values[i] : 0;
        }

        return bits;
    }
}
