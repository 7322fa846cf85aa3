using Photometry.Core.Imaging;
using Photometry.Fits;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output;

/// <summary>The primary header of a light curve, which holds every single-valued part of a result.</summary>
internal static class ResultCards
{
    /// <summary>Raised only when older releases would misread a file. New cards, columns and HDUs do not raise it.</summary>
    public const int FormatVersion = 1;

    private const double FrameSeconds = 2;

    private static readonly string[] Products = ["spoc", "tesscut"];

    /// <summary>The first cards of every light curve of ours. lightkurve takes a file for one only if its CREATOR has the unbroken word LightCurve.</summary>
    public static FitsHeader Signature(string softwareVersion) => StoredCards.Named("PRIMARY")
        .Add("TELESCOP", "TESS")
        .Add("ORIGIN", "jointphot", "not a product of the mission")
        .Add("CREATOR", "jointphot LightCurve")
        .Add("PIPELINE", "jointphot")
        .Add("AUTHOR", "jointphot")
        .Add(ProductHeaders.FormatKeyword, FormatVersion, "version of this file's format")
        .PutText("PROCVER", softwareVersion, "version of jointphot");

    /// <summary>Adds a cadence's length as SPOC gives it. Some versions of lightkurve cannot read a file without these two cards.</summary>
    public static FitsHeader WithFrames(this FitsHeader header, double cadenceSeconds) => header
        .Add("FRAMETIM", FrameSeconds, "[s] from one read of the CCD to the next")
        .PutWhole("NUM_FRM", double.IsFinite(cadenceSeconds) ? (long)Math.Round(cadenceSeconds / FrameSeconds) : null, "reads in the shortest cadence");

    public static FitsHeader Write(TargetResult result)
    {
        var identity = result.Identity;
        var provenance = result.Provenance;
        var header = Signature(provenance.SoftwareVersion)
            .PutText("OBJECT", result.StarName(), "")
            .PutWhole("TICID", identity.Tic?.Value, "TESS Input Catalog number")
            .PutWhole("SECTOR", identity.Sector?.Number, "")
            .PutWhole("CAMERA", identity.Detector?.Camera, "")
            .PutWhole("CCD", identity.Detector?.Ccd, "")
            .Add("RADESYS", "ICRS")
            .PutReal("RA_OBJ", identity.Position?.RaDegrees, "[deg] at the time of the observation")
            .PutReal("DEC_OBJ", identity.Position?.DecDegrees, "[deg] at the time of the observation")
            .PutReal("TESSMAG", identity.TessMagnitude, "[mag] as in the input")
            .PutText("INPUT", provenance.Input, "pixel file")
            .Add("INPUTTYP", Products[(int)result.Product], "who made it")
            .PutText("PRF", provenance.Prf, "")
            .PutText("REFFILE", provenance.Reference, "reference light curve")
            .PutText("CATALOG", provenance.Catalog, "catalogue of neighbours")
            .PutReal("CCDCOL0", result.Origin?.Column, "CCD column of stamp pixel (0, 0)")
            .PutReal("CCDROW0", result.Origin?.Row, "CCD row of stamp pixel (0, 0)")
            .PutReal("TIMEDEL", result.CadenceDays, "[d] from one cadence to the next")
            .WithFrames(result.CadenceDays * TimeSpan.SecondsPerDay)
            .PutReal("LIVESEC", result.Noise.LiveSeconds, "[s] live time of one cadence")
            .PutReal("READVAR", result.Noise.ReadVariance, "[e-^2] read variance of a pixel in a cadence");
        SettingsCards.Write(header, result.Settings);
        WriteOutcome(header, result);
        return WithMissionFigures(header, result);
    }

    /// <summary>Adds the figures that SPOC also gives, under its keywords. Its files have them in the table's header, so ours have them there too.</summary>
    public static FitsHeader WithMissionFigures(FitsHeader header, TargetResult result)
    {
        var cdpp = CurveNoise.Of(result.Scatter, CurveNames.Leading(result.Scatter)).Cdpp;
        return header
            .PutReal("CROWDSAP", result.Aperture.Factors.Crowding, "target's fraction of AP_FLUX; not for FLUX")
            .PutReal("FLFRCSAP", result.Aperture.Factors.FluxFraction, "fraction of the target's flux in AP_FLUX")
            .PutReal("CDPP0_5", cdpp.HalfHour, "[ppm] CDPP of CORR_FLUX over 0.5 hours")
            .PutReal("CDPP1_0", cdpp.OneHour, "[ppm] CDPP of CORR_FLUX over 1 hour")
            .PutReal("CDPP2_0", cdpp.TwoHours, "[ppm] CDPP of CORR_FLUX over 2 hours");
    }

    public static Provenance ReadProvenance(FitsHeader header) =>
        new(header.Text("PROCVER"), header.Text("INPUT"), header.Text("PRF"), header.OptionalText("REFFILE"), header.OptionalText("CATALOG"));

    public static PixelProduct ReadProduct(FitsHeader header) => (PixelProduct)header.Choice("INPUTTYP", Products);

    public static CcdPosition? ReadOrigin(FitsHeader header) => header.GetDouble("CCDCOL0") is { } column ? new CcdPosition(column, header.Real("CCDROW0")) : null;

    public static DetectorNoise ReadNoise(FitsHeader header) => new(header.Real("LIVESEC"), header.Real("READVAR"));

    public static CadenceCounts ReadCounts(FitsHeader header) =>
        new(header.Whole("NUSED"), header.Whole("NBADTIME"), header.Whole("NMASKED"), header.Whole("NEMPTY"));

    public static CurveFigures ReadFigures(FitsHeader header) =>
        new(header.Real("MEDFLUX"), header.Real("MEDERR"), header.Real("MEDBKG"), header.Real("PTPNOISE"), header.Real("MEDCHI2"));

    public static CorrectionScores ReadScores(FitsHeader header) => new(header.Real("OVERFIT"), header.Real("UNDERFIT"), header.Real("CORRRMS"));

    public static FitDiagnostics ReadDiagnostics(FitsHeader header) => new()
    {
        Saturated = header.Flag("SATURATE"),
        Blended = header.Flag("BLENDED"),
        Crowding = header.Real("CROWDING"),
        NearestDistance = header.Real("NEARDIST"),
        NearestFluxRatio = header.Real("NEARFLUX"),
        ImageMisfit = header.Real("MISFIT"),
        NoiseBound = header.Real("CRBOUND"),
        MeanFluxSource = header.OptionalText("FLUXFROM") is null ? MeanFluxSource.Pixels : (MeanFluxSource)header.Choice("FLUXFROM", MeanFlux.SourceWords),
        CatalogMagnitude = header.Real("CATMAG"),
        VariationOffset = header.Real("VAROFFST"),
    };

    private static void WriteOutcome(FitsHeader header, TargetResult result)
    {
        var counts = result.Counts;
        var figures = result.Figures;
        var diagnostics = result.Fit.Diagnostics;
        var comparison = result.Comparison;
        header
            .Add("NUSED", counts.Used, "cadences fitted")
            .Add("NBADTIME", counts.InvalidTime, "cadences excluded for their TIME")
            .Add("NMASKED", counts.QualityMasked, "cadences excluded by QUALMASK")
            .Add("NEMPTY", counts.EmptyFrame, "cadences excluded as empty frames")
            .PutReal("MEDFLUX", figures.Flux, "[e-/s] median FLUX")
            .PutReal("MEDERR", figures.FluxError, "[e-/s] median FLUX_ERR")
            .PutReal("MEDBKG", figures.Sky, "[e-/s] median BKG")
            .PutReal("PTPNOISE", figures.PointNoise, "[e-/s] point-to-point noise of FLUX")
            .PutReal("MEDCHI2", figures.ReducedChiSquare, "median REDUCED_CHI2")
            .PutReal("CRBOUND", diagnostics.NoiseBound, "[e-/s] Cramer-Rao bound on a cadence's flux")
            .Add("SATURATE", diagnostics.Saturated, "saturated: FLUX is an aperture sum")
            .Add("BLENDED", diagnostics.Blended, "the target cannot be told from a neighbour")
            .PutReal("CROWDING", diagnostics.Crowding, "target's fraction of the light under its PRF")
            .PutReal("NEARDIST", diagnostics.NearestDistance, "[pixel] to the nearest fitted neighbour")
            .PutReal("NEARFLUX", diagnostics.NearestFluxRatio, "its flux over the target's")
            .PutReal("MISFIT", diagnostics.ImageMisfit, "median image's residual over its starlight")
            .PutReal("OVERFIT", result.Corrected?.Scores.OverFitting, "0 to 1; 1: the correction added no noise")
            .PutReal("UNDERFIT", result.Corrected?.Scores.UnderFitting, "0 to 1; 1: it left no systematics")
            .PutReal("CORRRMS", result.Corrected?.Scores.Size, "[e-/s] rms of the correction")
            .Add("FLUXFROM", MeanFlux.SourceWords[(int)diagnostics.MeanFluxSource], "what decided the mean flux")
            .PutReal("CATMAG", diagnostics.CatalogMagnitude, "[mag] the target's in the catalogue")
            .PutReal("VAROFFST", diagnostics.VariationOffset, "[pixel] from the target to its variation")
            .Add("NWARN", result.Warnings.Count, "rows of the WARNINGS table")
            .PutText("REFAUTH", comparison?.Author, "who made the reference")
            .PutText("REFPAIR", comparison?.PairedBy, "how its rows were paired with ours")
            .PutReal("REFSCALE", comparison?.JointScale, "scales FLUX to its mean flux")
            .PutReal("REFAPSCL", comparison?.ApertureScale, "scales AP_FLUX to its mean flux")
            .PutReal("REFFLUX", comparison?.FluxRatio, "the target's mean flux, ours over its")
            .PutReal("REFDEPTH", comparison?.DepthRatio, "the size of variations, ours over its");
        for (var n = 1; n <= comparison?.Series.Count; n++)
        {
            header.PutText($"REFCRV{n}", comparison.Series[n - 1].Name, "a curve of the reference");
        }
    }
}
