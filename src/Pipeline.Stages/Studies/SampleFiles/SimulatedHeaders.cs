using Photometry.Fits;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Studies.SampleFiles;

/// <summary>The cards of a SPOC product, for a simulated one. Every header says that it is simulated.</summary>
internal static class SimulatedHeaders
{
    /// <summary>The ORIGIN of every file that the simulator writes.</summary>
    public const string Origin = "simulated";

    /// <summary>Electrons for each ADU.</summary>
    public const double Gain = 5.2;

    public static FitsHeader Label() => new FitsHeader()
        .Add("SIMDATA", true, "made by a simulator, not by TESS")
        .Add("ORIGIN", Origin)
        .Add("CREATOR", "jointphot simulate")
        .Add("TELESCOP", "TESS", "the instrument that is imitated");

    public static FitsHeader Primary(SimulatedPixels simulated)
    {
        var identity = simulated.File.Identity;
        return Star(simulated, "PRIMARY")
            .Add("NEXTEND", 2)
            .Add("SECTOR", identity.Sector!.Value.Number)
            .Add("CAMERA", identity.Detector!.Value.Camera)
            .Add("CCD", identity.Detector.Value.Ccd)
            .Add("TESSMAG", identity.TessMagnitude ?? double.NaN)
            .Add("SIMSEED", simulated.Scene.Seed, "the simulator's seed");
    }

    public static FitsHeader Table(SimulatedPixels simulated, string name)
    {
        var scene = simulated.Scene;
        var time = simulated.File.Time;
        var header = Star(simulated, name)
            .Add("TIMESYS", "TDB").Add("TIMEREF", "SOLARSYSTEM").Add("TIMEUNIT", "d").Add("BJDREFI", TessTime.Zero).Add("BJDREFF", 0.0)
            .Add("TSTART", time.Span[0] - (scene.CadenceDays / 2))
            .Add("TSTOP", time.Span[^1] + (scene.CadenceDays / 2))
            .Add("TIMEDEL", scene.CadenceDays, "[d] time between cadences")
            .Add("TIMEPIXR", 0.5, "TIME is the middle of a cadence")
            .Add("EXPOSURE", scene.Cadences * scene.Noise.LiveSeconds / TimeSpan.SecondsPerDay, "[d] live time of all cadences")
            .Add("DEADC", scene.Noise.LiveSeconds / scene.CadenceSeconds)
            .Add("INT_TIME", scene.Noise.LiveSeconds / scene.Reads, "[s] live time of one read")
            .Add("READTIME", 0.02).Add("FRAMETIM", 2.0).Add("NUM_FRM", (long)Math.Round(scene.CadenceSeconds / 2))
            .Add("NREADOUT", scene.Reads, "reads kept in a cadence")
            .Add("BACKAPP", true, "the sky has been subtracted");
        foreach (var output in "ABCD")
        {
            header.Add($"GAIN{output}", Gain, "[e-/count]").Add($"READNOI{output}", scene.ReadNoise, "[e-] for each read");
        }

        return header;
    }

    /// <summary>Adds the sky and CCD coordinates of one image column of a table.</summary>
    public static FitsHeader AddColumnWcs(this FitsHeader header, SimulatedPixels simulated, int column)
    {
        header.Add($"WCAX{column}", 2).Add($"WCSN{column}P", "PHYSICAL").Add($"WCAX{column}P", 2);
        foreach (var (n, type, value, pixel, step, raw, origin) in Axes(simulated))
        {
            header.Add($"{n}CTYP{column}", type).Add($"{n}CRVL{column}", value).Add($"{n}CRPX{column}", pixel)
                .Add($"{n}CDLT{column}", step).Add($"{n}CUNI{column}", "deg")
                .Add($"{n}1PC{column}", n == 1 ? 1.0 : 0).Add($"{n}2PC{column}", n == 2 ? 1.0 : 0)
                .Add($"{n}CTY{column}P", raw).Add($"{n}CRV{column}P", origin).Add($"{n}CRP{column}P", 1).Add($"{n}CDL{column}P", 1.0);
        }

        return header;
    }

    public static void WriteAperture(FitsWriter writer, SimulatedPixels simulated)
    {
        var header = Star(simulated, "APERTURE").Add("WCSAXES", 2).Add("WCSAXESP", 2).Add("WCSNAMEP", "PHYSICAL");
        foreach (var (n, type, value, pixel, step, raw, origin) in Axes(simulated))
        {
            header.Add($"CTYPE{n}", type).Add($"CRVAL{n}", value).Add($"CRPIX{n}", pixel).Add($"CDELT{n}", step).Add($"CUNIT{n}", "deg")
                .Add($"PC{n}_1", n == 1 ? 1.0 : 0).Add($"PC{n}_2", n == 2 ? 1.0 : 0)
                .Add($"CTYPE{n}P", raw).Add($"CRVAL{n}P", origin).Add($"CRPIX{n}P", 1).Add($"CDELT{n}P", 1.0);
        }

        writer.WriteImage(header, simulated.File.ApertureBits, simulated.Scene.Shape.Width, simulated.Scene.Shape.Height);
    }

    private static FitsHeader Star(SimulatedPixels simulated, string name)
    {
        var position = simulated.File.Identity.Position!.Value;
        return Label()
            .Add("EXTNAME", name)
            .Add("OBJECT", $"TIC {simulated.File.Identity.Tic}", "no real star has this number")
            .Add("TICID", simulated.File.Identity.Tic!.Value.Value)
            .Add("RADESYS", "ICRS").Add("RA_OBJ", position.RaDegrees).Add("DEC_OBJ", position.DecDegrees).Add("EQUINOX", 2000.0);
    }

    // FITS counts pixels from 1.
    private static (int Number, string Type, double Value, double Pixel, double Step, string RawType, long Origin)[] Axes(SimulatedPixels simulated)
    {
        var sky = simulated.File.Identity.Position!.Value;
        var target = simulated.File.Target;
        var origin = simulated.File.Origin!.Value;
        return
        [
            (1, "RA---TAN", sky.RaDegrees, target.X + 1, -SimulatedPixels.DegreesPerPixel, "RAWX", (long)origin.Column),
            (2, "DEC--TAN", sky.DecDegrees, target.Y + 1, SimulatedPixels.DegreesPerPixel, "RAWY", (long)origin.Row),
        ];
    }
}
