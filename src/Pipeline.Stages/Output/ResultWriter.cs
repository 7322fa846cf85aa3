using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output;

/// <summary>Lays a result out as the HDUs of a light curve file.</summary>
internal static class ResultWriter
{
    // The light curve, four images, the stars, the scatter table and the warnings.
    private const int FixedExtensions = 8;

    // A table holds at most 999 columns: TIME, and two for each of 499 neighbours.
    private const int NeighbourColumns = 998;

    public static void Write(FitsWriter writer, TargetResult result, bool compact = false)
    {
        List<FitsColumnData> Stored(List<CurveColumn> columns) => (compact ? CompactColumns.Of(columns) : columns).ConvertAll(column => column.ToFits());

        var neighbours = Stored(CurveColumn.OfNeighbours(result));
        var neighbourTables = (neighbours.Count + NeighbourColumns - 2) / NeighbourColumns;
        var shareImages = result.Fit.TargetShares.IsEmpty ? 0 : 1;
        var extensions = FixedExtensions + neighbourTables + shareImages + DifferenceHdus.Count(result.DifferenceImages);
        writer.WriteHeader(ResultCards.Write(result).Add("NEXTEND", extensions, "extensions that follow"));
        var curveCards = ResultCards.WithMissionFigures(LightCurveTimeCards(result), result);
        writer.WriteTable(compact ? curveCards.Add("COMPACT", true, "values are rounded far below their errors") : curveCards, Stored(CurveColumn.Of(result)));
        WriteImages(writer, result);
        StarsHdu.Write(writer, result.Fit.Stars, result.StarCoordinates);
        ScatterHdu.Write(writer, result.Scatter);
        WarningsHdu.Write(writer, result.Warnings);
        for (var first = 1; first < neighbours.Count; first += NeighbourColumns)
        {
            var part = neighbours.GetRange(first, Math.Min(NeighbourColumns, neighbours.Count - first));
            writer.WriteTable(TimeCards("NEIGHBOURS", 1 + (first / NeighbourColumns), result), [neighbours[0], .. part]);
        }

        if (shareImages > 0)
        {
            var cards = StoredCards.Named("TARGET_PRF").AddComment("The fraction of the target's flux on each pixel.");
            writer.WriteImage(cards, result.Fit.TargetShares, result.Shape.Width, result.Shape.Height);
        }

        DifferenceHdus.Write(writer, result.DifferenceImages, result.Shape);
    }

    /// <summary>The time cards of the LIGHTCURVE table, which alone has a TIME_STAR column.</summary>
    public static FitsHeader LightCurveTimeCards(TargetResult result) =>
        TimeCards("LIGHTCURVE", 1, result).Add("TIMESTAR", result.HasTimeStar, "TIME_STAR is filled, and barycentred for it");

    /// <summary>The header of a table with a TIME column. astropy needs EXTVER, TIMESYS, BJDREFI and BJDREFF.</summary>
    private static FitsHeader TimeCards(string name, int version, TargetResult result)
    {
        var header = TimeSystemCards(name, version, onBoard: result.TimeFrame == TimeFrame.Spacecraft)
            .Add("TIMETARG", result.TimeFrame == TimeFrame.Target, "TIME is barycentred for this target");
        return result.TimeFrame switch
        {
            TimeFrame.CcdCentre => header.AddComment("TIME is not target-specific: it is barycentred for the centre of the CCD, and can be 75 s off for this star."),
            TimeFrame.Spacecraft => header.AddComment("TIME is not target-specific: it is the spacecraft's, and can be 8.5 minutes off for this star."),
            _ => header,
        };
    }

    /// <summary>The part of <see cref="TimeCards"/> that says which clock TIME is on.</summary>
    public static FitsHeader TimeSystemCards(string name, int version, bool onBoard) => new FitsHeader()
        .Add("EXTNAME", name)
        .Add("EXTVER", version)
        .Add("TIMESYS", "TDB", "Barycentric Dynamical Time")
        .Add("TIMEREF", onBoard ? "LOCAL" : "SOLARSYSTEM", onBoard ? "TIME is not barycentric" : "")
        .Add("TIMEUNIT", "d")
        .Add("BJDREFI", TessTime.Zero, onBoard ? "TIME is JD less this" : "TIME is BJD less this")
        .Add("BJDREFF", 0.0);

    private static void WriteImages(FitsWriter writer, TargetResult result)
    {
        var (width, height) = result.Shape;
        var median = result.Fit.MedianImage.Span;
        var bits = new int[median.Length];
        var residual = new double[median.Length];
        for (var i = 0; i < bits.Length; i++)
        {
            bits[i] = (double.IsNaN(median[i]) ? 0 : ApertureBit.Collected)
                | (result.Aperture.InAperture.Span[i] ? ApertureBit.Star : 0) | (result.Aperture.InAnnulus.Span[i] ? ApertureBit.Sky : 0);
            residual[i] = median[i] - result.Fit.ModelImage.Span[i];
        }

        writer.WriteImage(StoredCards.Named("APERTURE").AddComment("Bits: 1 has data, 2 in AP_FLUX's aperture, 4 in its sky annulus."), bits, width, height);
        writer.WriteImage(StoredCards.Named("MEDIAN").Add("BUNIT", "e-/s"), result.Fit.MedianImage, width, height);
        writer.WriteImage(StoredCards.Named("MODEL").Add("BUNIT", "e-/s"), result.Fit.ModelImage, width, height);
        writer.WriteImage(StoredCards.Named("RESIDUAL").Add("BUNIT", "e-/s"), residual, width, height);
    }
}
