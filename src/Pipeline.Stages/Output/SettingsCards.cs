using Photometry.Core.Estimation;
using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Output;

/// <summary>A run's settings as header cards.</summary>
internal static class SettingsCards
{
    public static void Write(FitsHeader header, PipelineSettings settings)
    {
        var aperture = settings.Aperture;
        var detrend = settings.Detrend;
        var facts = settings.Facts;
        header
            .Add("MODEL", SettingWords.Models[(int)settings.Model], "what was fitted")
            .Add("ESTIMATR", SettingWords.Estimators[(int)settings.Estimator], "how pixels were weighted")
            .Add("POSITION", SettingWords.Positions[(int)settings.Position], "where the target's position came from")
            .Add("PRFKIND", SettingWords.Prfs[(int)settings.Prf], "which PRF was fitted")
            .Add("QUALMASK", settings.QualityMask, "QUALITY bits that exclude a cadence")
            .Add("NEIGHBRS", settings.Neighbours, "neighbours' curves were asked for")
            .Add("APERTURE", SettingWords.Apertures[(int)aperture.Aperture], "how AP_FLUX's aperture was chosen")
            .PutReal("APRADIUS", aperture.Radius is 0 ? null : aperture.Radius, "[pixel] its radius")
            .PutText("APMASK", aperture.Mask?.Text, "its pixels, from row 0")
            .Add("ANNULUS", SettingWords.Annuli[(int)aperture.Annulus], "where AP_FLUX's sky came from")
            .PutReal("ANINNER", aperture.InnerRadius is 0 ? null : aperture.InnerRadius, "[pixel] its inner radius")
            .PutReal("ANOUTER", aperture.OuterRadius is 0 ? null : aperture.OuterRadius, "[pixel] its outer radius")
            .Add("CORRECT", settings.Correct, "systematics were removed from CORR_FLUX")
            .Add("DETREND", SettingWords.Detrenders[(int)detrend.Method], "detrending method")
            .PutReal("DTWINDOW", detrend.WindowDays, "[d] the trend's window")
            .PutReal("DTGAP", detrend.GapDays, "[d] curves are split at longer gaps")
            .Add("DTORDER", detrend.PolynomialOrder, "order of savgol's polynomial")
            .PutWhole("USECTOR", facts.Sector?.Number, "sector given by the user")
            .PutWhole("UCAMERA", facts.Detector?.Camera, "camera given by the user")
            .PutWhole("UCCD", facts.Detector?.Ccd, "CCD given by the user")
            .PutReal("UCCDCOL", facts.OnCcd?.Column, "[pixel] CCD column given by the user")
            .PutReal("UCCDROW", facts.OnCcd?.Row, "[pixel] CCD row given by the user")
            .PutReal("ULIVE", facts.LiveSeconds, "[s] live time given by the user")
            .PutReal("URDNOISE", facts.ReadNoise, "[e-] read noise given by the user")
            .PutReal("UFLUXSCL", facts.FluxScale, "factor to e-/s given by the user")
            .PutReal("UTARGETX", facts.Target?.X, "[pixel] stamp column given by the user")
            .PutReal("UTARGETY", facts.Target?.Y, "[pixel] stamp row given by the user");
        for (var n = 1; n <= detrend.Transits.Count; n++)
        {
            var transit = detrend.Transits[n - 1];
            header
                .Add($"MPER{n}", transit.PeriodDays, "[d] period of a masked transit")
                .Add($"MEPO{n}", transit.Epoch, "[d] its epoch, BJD - 2457000")
                .Add($"MDUR{n}", transit.DurationDays, "[d] its duration");
        }

        for (var n = 1; n <= settings.Windows.Count; n++)
        {
            header.Add($"WBEG{n}", settings.Windows[n - 1].Start, "[d] start of a window").Add($"WEND{n}", settings.Windows[n - 1].End, "[d] its end");
        }
    }

    public static PipelineSettings Read(FitsHeader header) => new()
    {
        Model = (StarModel)header.Choice("MODEL", SettingWords.Models),
        Estimator = (JointEstimator)header.Choice("ESTIMATR", SettingWords.Estimators),
        Position = (PositionMode)header.Choice("POSITION", SettingWords.Positions),
        Prf = (PrfKind)header.Choice("PRFKIND", SettingWords.Prfs),
        QualityMask = header.Whole("QUALMASK"),
        Neighbours = header.Flag("NEIGHBRS"),
        Correct = header.GetBoolean("CORRECT") ?? false,
        Aperture = new()
        {
            Aperture = (ApertureChoice)header.Choice("APERTURE", SettingWords.Apertures),
            Radius = header.GetDouble("APRADIUS") ?? 0,
            Mask = PixelMask.Parse(header.GetString("APMASK") ?? ""),
            Annulus = (AnnulusChoice)header.Choice("ANNULUS", SettingWords.Annuli),
            InnerRadius = header.GetDouble("ANINNER") ?? 0,
            OuterRadius = header.GetDouble("ANOUTER") ?? 0,
        },
        Detrend = new()
        {
            Method = (DetrendMethod)header.Choice("DETREND", SettingWords.Detrenders),
            WindowDays = header.Real("DTWINDOW"),
            GapDays = header.Real("DTGAP"),
            PolynomialOrder = header.Whole("DTORDER"),
            Transits = header.Numbered("MPER", n => new TransitMask(header.Real($"MPER{n}"), header.Real($"MEPO{n}"), header.Real($"MDUR{n}"))),
        },
        Windows = header.Numbered("WBEG", n => new TimeWindow(header.Real($"WBEG{n}"), header.Real($"WEND{n}"))),
        Facts = new SuppliedFacts
        {
            Sector = header.OptionalWhole("USECTOR") is { } sector ? new Sector(sector) : null,
            Detector = header.OptionalWhole("UCAMERA") is { } camera ? new Detector(camera, header.Whole("UCCD")) : null,
            OnCcd = header.GetDouble("UCCDCOL") is { } column ? new CcdPosition(column, header.Real("UCCDROW")) : null,
            LiveSeconds = header.GetDouble("ULIVE"),
            ReadNoise = header.GetDouble("URDNOISE"),
            FluxScale = header.GetDouble("UFLUXSCL"),
            Target = header.GetDouble("UTARGETX") is { } x ? new StampPosition(x, header.Real("UTARGETY")) : null,
        },
    };
}
