using Photometry.Fits;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

/// <summary>A sound 7 x 5 SPOC pixel file, for a test to alter. FLUX counts up from 1, and FLUX_BKG is 100.</summary>
internal sealed class PixelFileDraft(int rows = 6)
{
    public const int Width = 7;
    public const int Height = 5;
    public const int Pixels = Width * Height;

    public Dictionary<string, object> Primary { get; } = new()
    {
        ["NEXTEND"] = 2,
        ["TELESCOP"] = "TESS",
        ["CREATOR"] = "1 TargetPixelExporterPipelineModule",
        ["TICID"] = 10_005_000_001,
        ["SECTOR"] = 14,
        ["CAMERA"] = 2,
        ["CCD"] = 3,
        ["RA_OBJ"] = 100.01,
        ["DEC_OBJ"] = -60.01,
        ["PMTOTAL"] = 2000.0,
        ["TESSMAG"] = 9.5,
    };

    public Dictionary<string, object> Extension { get; } = new()
    {
        ["RA_OBJ"] = 100.0,
        ["DEC_OBJ"] = -60.0,
        ["BJDREFI"] = 2457000,
        ["TIMEDEL"] = 1 / 720.0,
        ["BACKAPP"] = true,
        ["NREADOUT"] = 48,
        ["INT_TIME"] = 1.98,
        ["EXPOSURE"] = 22.0,
        ["READNOIA"] = 7.0,
        ["READNOIB"] = 8.0,
        ["READNOIC"] = 9.0,
        ["READNOID"] = 10.0,
        ["1CRV4P"] = 1200,
        ["2CRV4P"] = 300,
    };

    public Dictionary<string, object> Aperture { get; } = new()
    {
        ["EXTNAME"] = "APERTURE",
        ["CTYPE1"] = "RA---TAN",
        ["CTYPE2"] = "DEC--TAN",
        ["CRVAL1"] = 100.0,
        ["CRVAL2"] = -60.0,
        ["CRPIX1"] = 5.25,
        ["CRPIX2"] = 2.5,
        ["CDELT1"] = 0.0058,
        ["CDELT2"] = 0.0058,
    };

    public double[] Time { get; } = [.. Enumerable.Range(0, rows).Select(row => 3999.123456789012 + (row / 720.0))];

    public int[] Quality { get; } = new int[rows];

    public float[] Flux { get; } = [.. Enumerable.Range(1, rows * Pixels).Select(value => (float)value)];

    public float[] Sky { get; } = [.. Enumerable.Repeat(100f, rows * Pixels)];

    public int[] ApertureShape { get; set; } = [Width, Height];

    public int ApertureBits { get; set; } = 3;

    public Func<FitsColumnData[], FitsColumnData[]> AlterColumns { get; set; } = columns => columns;

    /// <summary>Takes keywords out of every header.</summary>
    public PixelFileDraft Without(params string[] keywords)
    {
        Array.ForEach(keywords, keyword => _ = Primary.Remove(keyword) | Extension.Remove(keyword) | Aperture.Remove(keyword));
        return this;
    }

    public byte[] Bytes() => ProductFiles.Bytes(writer =>
    {
        writer.WriteHeader(ProductFiles.Header(Primary));
        writer.WriteTable(ProductFiles.Header(Extension), AlterColumns(
        [
            FitsColumnData.Doubles("TIME", Time),
            FitsColumnData.Integers("CADENCENO", Enumerable.Range(500, rows).ToArray()),
            FitsColumnData.Integers("QUALITY", Quality),
            FitsColumnData.Singles("FLUX", Flux, "e-/s", Width, Height),
            FitsColumnData.Singles("FLUX_BKG", Sky, "e-/s", Width, Height),
        ]));
        if (Aperture.Count > 0)
        {
            writer.WriteImage(ProductFiles.Header(Aperture), Enumerable.Repeat(ApertureBits, Pixels).ToArray(), ApertureShape);
        }
    });
}
