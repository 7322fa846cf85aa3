using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Studies.SampleFiles;

/// <summary>Writes simulated data in the mission's formats.</summary>
internal static class SimulatedProducts
{
    private const string Rate = "e-/s";
    private const string TimeUnit = "BJD - 2457000, days";

    /// <summary>A SPOC target pixel file. FLUX_BKG is the true sky, and POS_CORR the true pointing.</summary>
    public static void WritePixelFile(Stream stream, SimulatedPixels simulated)
    {
        var scene = simulated.Scene;
        var file = simulated.File;
        var rates = file.Cube.Rates.Span;
        float[] flux = new float[rates.Length], error = new float[rates.Length], sky = new float[rates.Length];
        var raw = new int[rates.Length];
        for (var i = 0; i < rates.Length; i++)
        {
            var (row, pixel) = Math.DivRem(i, scene.Shape.PixelCount);
            sky[i] = (float)StampSimulator.SkyAt(scene, simulated.Truth[row], pixel);
            flux[i] = rates[i] - sky[i];
            error[i] = (float)Math.Sqrt(file.Noise.RateVariance(rates[i]));
            raw[i] = (int)Math.Round(rates[i] * file.Noise.LiveSeconds / SimulatedHeaders.Gain);
        }

        int[] cell = [scene.Shape.Width, scene.Shape.Height];
        var header = SimulatedHeaders.Table(simulated, "PIXELS");
        for (var column = 4; column <= 8; column++)
        {
            header.AddColumnWcs(simulated, column);
        }

        Write(stream, simulated, header,
        [
            FitsColumnData.Integers("RAW_CNTS", raw, "count", cell),
            FitsColumnData.Singles("FLUX", flux, Rate, cell),
            FitsColumnData.Singles("FLUX_ERR", error, Rate, cell),
            FitsColumnData.Singles("FLUX_BKG", sky, Rate, cell),
            FitsColumnData.Singles("FLUX_BKG_ERR", new float[rates.Length], Rate, cell),
        ]);
    }

    /// <summary>
    /// A light curve laid out as SPOC's: the plain sum over the aperture, less the true sky. Nothing is corrected, so it has
    /// no PDCSAP_FLUX.
    /// </summary>
    public static void WriteReference(Stream stream, SimulatedPixels simulated)
    {
        var scene = simulated.Scene;
        var file = simulated.File;
        double[] flux = new double[scene.Cadences], variance = new double[scene.Cadences], sky = new double[scene.Cadences];
        var bits = file.ApertureBits.ToArray();
        foreach (var pixel in Enumerable.Range(0, bits.Length).Where(pixel => (bits[pixel] & ApertureBit.Star) != 0))
        {
            for (var row = 0; row < flux.Length; row++)
            {
                var rate = file.Cube.Frame(row)[pixel];
                var under = StampSimulator.SkyAt(scene, simulated.Truth[row], pixel);
                flux[row] += rate - under;
                variance[row] += file.Noise.RateVariance(rate);
                sky[row] += under;
            }
        }

        Write(stream, simulated, SimulatedHeaders.Table(simulated, "LIGHTCURVE"),
        [
            FitsColumnData.RoundedToSingles("SAP_FLUX", flux, Rate),
            FitsColumnData.RoundedToSingles("SAP_FLUX_ERR", Array.ConvertAll(variance, Math.Sqrt), Rate),
            FitsColumnData.RoundedToSingles("SAP_BKG", sky, Rate),
        ]);
    }

    /// <summary>A PRF template, whose uncertainties are all 0. The optical axis is past the last row and column, as on CCDs 1 and 3.</summary>
    public static void WriteTemplate(Stream stream, TemplateName name)
    {
        const int Size = PrfTable.Size;
        var table = SimulatedOptics.Table((TemplateName.Columns[^1] - name.Column) / 2047.0, (TemplateName.Rows[^1] - name.Row) / 2047.0);
        var writer = new FitsWriter(stream);
        foreach (var (kind, values) in new[] { ("PRF", table), ("Uncertainties", new double[table.Length]) })
        {
            var header = SimulatedHeaders.Label()
                .Add("DATATYPE", kind)
                .Add("CAM", (double)name.Detector.Camera).Add("CCD", (double)name.Detector.Ccd)
                .Add("CCD_RREF", (double)name.Row).Add("CCD_CREF", (double)name.Column)
                .Add("NSAMP", (double)PrfTable.Oversampling, "samples in a pixel's width")
                .Add("WCSAXESP", 2).Add("WCSNAMEP", "PHYSICAL");
            foreach (var (axis, type, node) in new[] { (1, "RAWX", name.Column), (2, "RAWY", name.Row) })
            {
                header.Add($"CTYPE{axis}P", type).Add($"CRVAL{axis}P", (double)node)
                    .Add($"CRPIX{axis}P", (Size + 1) / 2.0).Add($"CDELT{axis}P", 1.0 / PrfTable.Oversampling);
            }

            writer.WriteImage(header, values, Size, Size);
        }
    }

    private static void Write(Stream stream, SimulatedPixels simulated, FitsHeader header, FitsColumnData[] measurements)
    {
        var file = simulated.File;
        var writer = new FitsWriter(stream);
        writer.WriteHeader(SimulatedHeaders.Primary(simulated));
        writer.WriteTable(header,
        [
            FitsColumnData.Doubles("TIME", file.Time, TimeUnit),
            FitsColumnData.Singles("TIMECORR", new float[file.Time.Length], "d"),
            FitsColumnData.Integers("CADENCENO", file.CadenceNumber),
            .. measurements,
            FitsColumnData.Integers("QUALITY", file.Quality),
            FitsColumnData.RoundedToSingles("POS_CORR1", simulated.Truth.Select(frame => frame.ShiftX).ToArray(), "pixel"),
            FitsColumnData.RoundedToSingles("POS_CORR2", simulated.Truth.Select(frame => frame.ShiftY).ToArray(), "pixel"),
        ]);
        SimulatedHeaders.WriteAperture(writer, simulated);
    }
}
