using Photometry.Core.Estimation;
using Photometry.Core.Smoothing;
using Pipeline.Stages.Ingest.Targets;
using static Pipeline.Stages.Settings.Parsing.SettingValues;

namespace Pipeline.Stages.Settings.Parsing;

/// <summary>The pipeline's settings by their keys. Flags, config files and the library all set them through here. Keys are never renamed.</summary>
internal static class SettingKeys
{
    /// <summary>Returns the settings with one of them changed to some text.</summary>
    /// <exception cref="FormatException">The setting cannot take that text. The message says what would do.</exception>
    /// <exception cref="KeyNotFoundException">The pipeline has no such setting.</exception>
    public static PipelineSettings Apply(PipelineSettings settings, string key, string text) => key switch
    {
        "fit.model" => settings with { Model = (StarModel)Choice(text, SettingWords.Models) },
        "fit.estimator" => settings with { Estimator = (JointEstimator)Choice(text, SettingWords.Estimators) },
        "fit.position" => settings with { Position = (PositionMode)Choice(text, SettingWords.Positions) },
        "fit.quality" => settings with { QualityMask = Quality(text) },
        "fit.neighbours" => settings with { Neighbours = Switch(text) },
        "baseline.aperture" => settings with { Aperture = Aperture(settings.Aperture, text) },
        "baseline.annulus" => settings with { Aperture = Annulus(settings.Aperture, text) },
        "correction.enabled" => settings with { Correct = Switch(text) },
        "detrend.method" => settings with { Detrend = settings.Detrend with { Method = (DetrendMethod)Choice(text, SettingWords.Detrenders) } },
        "detrend.window_days" => settings with { Detrend = settings.Detrend with { WindowDays = Number(text, 0.001, 1000, "days") } },
        "detrend.gap_days" => settings with { Detrend = settings.Detrend with { GapDays = Number(text, 0.001, 1000, "days") } },
        "detrend.order" => settings with { Detrend = settings.Detrend with { PolynomialOrder = Integer(text, 0, SavitzkyGolay.MaxOrder) } },
        "detrend.mask_transit" => settings with { Detrend = settings.Detrend with { Transits = Transits(text) } },
        "compare.windows" => settings with { Windows = Windows(text) },
        "facts.sector" => settings with { Facts = settings.Facts with { Sector = new Sector(Integer(text, 1, Sector.Last)) } },
        "facts.camera" => settings with { Facts = settings.Facts with { Detector = new Detector(Integer(text, 1, 4), settings.Facts.Detector?.Ccd ?? 0) } },
        "facts.ccd" => settings with { Facts = settings.Facts with { Detector = new Detector(settings.Facts.Detector?.Camera ?? 0, Integer(text, 1, 4)) } },
        "facts.ccd_position" => settings with { Facts = settings.Facts with { OnCcd = CcdPlace(text) } },
        "facts.live_time" => settings with { Facts = settings.Facts with { LiveSeconds = Number(text, 0.001, 100_000, "seconds") } },
        "facts.read_noise" => settings with { Facts = settings.Facts with { ReadNoise = Number(text, 0, 1000, "electrons") } },
        "facts.flux_scale" => settings with { Facts = settings.Facts with { FluxScale = Number(text, 1e-12, 1e12, "e-/s for each unit of FLUX") } },
        "facts.target_pixel" => settings with { Facts = settings.Facts with { Target = Pixel(text) } },
        _ => throw new KeyNotFoundException(key),
    };

    /// <summary>Whether only one of the camera and the CCD has been set.</summary>
    public static bool HasHalfADetector(PipelineSettings settings) => settings.Facts.Detector is { Camera: 0 } or { Ccd: 0 };
}
