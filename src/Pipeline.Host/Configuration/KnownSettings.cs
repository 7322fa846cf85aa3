using Photometry.Core.Estimation;
using Photometry.Core.Smoothing;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;
using static Pipeline.Host.Configuration.SettingValues;

namespace Pipeline.Host.Configuration;

/// <summary>Every setting, with its key, its flag and its parser. Keys and flags are never renamed.</summary>
internal static class KnownSettings
{
    private const string Gaussian = "gaussian";

    /// <summary>The settings of the archive and the cache, which every command that downloads takes.</summary>
    public static Setting[] Archive { get; } =
    [
        OfArchive("offline", (a, text) => a with { Offline = Switch(text) })
            .WithFlag("--offline", null, "Open no connection; use only what the cache holds.", SettingForm.Switch),
        OfArchive("cache", (a, text) => a with { CacheFolder = Path(text) })
            .WithFlag("--cache", "DIR", "Where downloads are kept. Default: ~/.cache/jointphot.", SettingForm.Path),
        OfArchive("mast_url", (a, text) => a with { MastUrl = text }),
        OfArchive("files_url", (a, text) => a with { FilesUrl = text }),
        OfArchive("connections", (a, text) => a with { Connections = Integer(text, 1, 10) }),
        OfArchive("retries", (a, text) => a with { Retries = Integer(text, 0, 100) }),
        OfArchive("retry_delay_seconds", (a, text) => a with { RetryDelay = Seconds(text) }),
        OfArchive("stall_seconds", (a, text) => a with { StallTimeout = Seconds(text) }),
        OfArchive("query_deadline_seconds", (a, text) => a with { QueryDeadline = Seconds(text) }),
        OfArchive("download_deadline_seconds", (a, text) => a with { DownloadDeadline = Seconds(text) }),
    ];

    public static Setting[] All { get; } =
    [
        new Setting("fit.prf", Prf)
            .WithFlag("--prf", "DIR|gaussian", "The folder of mission PRF templates, or a Gaussian fitted to the star. Default: the cache, filled from the archive.", SettingForm.Path, Gaussian),
        OfPipeline("fit.model", (p, text) => p with { Model = (StarModel)Choice(text, SettingWords.Models) })
            .WithFlag("--model", "scene|isolated", "Fit the neighbours too, or one star on a flat sky. Default: scene."),
        OfPipeline("fit.estimator", (p, text) => p with { Estimator = (JointEstimator)Choice(text, SettingWords.Estimators) })
            .WithFlag("--estimator", "ml|swls", "Poisson maximum likelihood, or least squares weighted by the data. Default: ml."),
        OfPipeline("fit.position", (p, text) => p with { Position = (PositionMode)Choice(text, SettingWords.Positions) })
            .WithFlag("--position", "fit|header", "Follow the star, or fix it where the file's WCS puts it. Default: fit."),
        OfPipeline("fit.quality", (p, text) => p with { QualityMask = Quality(text) })
            .WithFlag("--quality", "none|default|hard|hardest|N", "The QUALITY bits that exclude a cadence. Default: default."),
        new Setting("fit.catalog", (o, text) => o with { Catalog = Path(text) })
            .WithFlag("--catalog", "FILE|tic|none", "Neighbours from a table of TIC or Gaia rows, or from the archive. Default: tic for downloaded pixel files, none for your own.", SettingForm.Path, RunOptions.TicCatalog, RunOptions.NoCatalog),
        OfPipeline("fit.neighbours", (p, text) => p with { Neighbours = Switch(text) })
            .WithFlag("--neighbours", null, "Also write the neighbours' curves.", SettingForm.Switch),

        OfPipeline("baseline.aperture", (p, text) => p with { Aperture = Aperture(p.Aperture, text) })
            .WithFlag("--aperture", "auto|spoc|snr|RADIUS", "The baseline's aperture. Default: auto, which is SPOC's if there is one, else snr."),
        OfPipeline("baseline.annulus", (p, text) => p with { Aperture = Annulus(p.Aperture, text) })
            .WithFlag("--annulus", "auto|spoc|INNER:OUTER", "Where the baseline's sky comes from. Default: auto, an annulus clear of stars."),

        OfPipeline("correction.enabled", (p, text) => p with { Correct = Switch(text) })
            .WithFlag("--no-correction", null, "Remove no systematics, so that CORR_FLUX equals FLUX.", SettingForm.Switch),

        OfDetrend("method", (d, text) => d with { Method = (DetrendMethod)Choice(text, SettingWords.Detrenders) })
            .WithFlag("--detrend", "biweight|savgol|none", "How the trend is found. Default: biweight."),
        OfDetrend("window_days", (d, text) => d with { WindowDays = Number(text, 0.001, 1000, "days") })
            .WithFlag("--detrend-window", "DAYS", "The trend's window; about three transit durations. Default: 0.75."),
        OfDetrend("gap_days", (d, text) => d with { GapDays = Number(text, 0.001, 1000, "days") })
            .WithFlag("--detrend-gap", "DAYS", "Split the curve at gaps longer than this. Default: 0.3."),
        OfDetrend("order", (d, text) => d with { PolynomialOrder = Integer(text, 0, SavitzkyGolay.MaxOrder) })
            .WithFlag("--detrend-order", "N", "The order of savgol's polynomial. Default: 2."),
        OfDetrend("mask_transit", (d, text) => d with { Transits = Transits(text) })
            .WithFlag("--mask-transit", "PERIOD,EPOCH,DURATION", "Keep a transit out of the trend. In days; repeat it for each planet.", SettingForm.List),

        new Setting("compare.reference", (o, text) => o with { Reference = Path(text) })
            .WithFlag("--reference", "FILE|DIR|none", "Light curves to compare with. Default: those beside each input.", SettingForm.Path, RunOptions.NoReference),
        OfPipeline("compare.windows", (p, text) => p with { Windows = Windows(text) })
            .WithFlag("--windows", "START:END,...", "The scatter table's windows, in BJD - 2457000. Default: split at the long gaps, plus the whole span.", SettingForm.List),

        OfFacts("sector", (f, text) => f with { Sector = new Sector(Integer(text, 1, Sector.Last)) }), // --sector also names targets: see ArchiveFlags.
        OfFacts("camera", (f, text) => f with { Detector = new Detector(Integer(text, 1, 4), f.Detector?.Ccd ?? 0) })
            .WithFlag("--camera", "1-4", "The camera, for files that do not say."),
        OfFacts("ccd", (f, text) => f with { Detector = new Detector(f.Detector?.Camera ?? 0, Integer(text, 1, 4)) })
            .WithFlag("--ccd", "1-4", "The CCD, for files that do not say."),
        OfFacts("live_time", (f, text) => f with { LiveSeconds = Number(text, 0.001, 100_000, "seconds") })
            .WithFlag("--live-time", "SECONDS", "The time that one cadence collects light, for files that do not say, or are wrong."),
        OfFacts("read_noise", (f, text) => f with { ReadNoise = Number(text, 0, 1000, "electrons") })
            .WithFlag("--read-noise", "ELECTRONS", "The noise of one read, for files that do not say, or are wrong."),
        OfFacts("flux_scale", (f, text) => f with { FluxScale = Number(text, 1e-12, 1e12, "e-/s for each unit of FLUX") })
            .WithFlag("--flux-scale", "FACTOR", "What every file's FLUX is multiplied by to give e-/s, in place of its unit."),
        OfFacts("target_pixel", (f, text) => f with { Target = Pixel(text) })
            .WithFlag("--target-pixel", "X,Y", "The target's zero-based column and row on the stamp, in place of the WCS's."),

        new Setting("output.format", (o, text) => o with { Formats = Formats(text) })
            .WithFlag("--format", "fits,csv,parquet", "The light curves' formats. FITS is always written.", SettingForm.List),
        new Setting("output.report", (o, text) => o with { Report = Switch(text) })
            .WithFlag("--no-report", null, "Write no HTML pages.", SettingForm.Switch),
        new Setting("batch.jobs", (o, text) => o with { Jobs = Integer(text, 0, 1024) })
            .WithFlag("--jobs", "N", "Targets to fit at once. Default: 0, one for each processor."),
        new Setting("batch.only_new_failures", (o, text) => o with { OnlyNewFailures = Switch(text) })
            .WithFlag("--only-new-failures", null, "For nightly runs: a target that fails as it did last time, or an empty input folder, is no error.", SettingForm.Switch),
        .. Archive,
    ];

    private static RunOptions Prf(RunOptions options, string text) => text == Gaussian
        ? options with { PrfFolder = null, Pipeline = options.Pipeline with { Prf = PrfKind.Gaussian } }
        : options with { PrfFolder = Path(text), Pipeline = options.Pipeline with { Prf = PrfKind.Mission } };

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(Number(text, 0.01, 86_400, "seconds"));

    private static Setting OfPipeline(string key, Func<PipelineSettings, string, PipelineSettings> apply) =>
        new(key, (options, text) => options with { Pipeline = apply(options.Pipeline, text) });

    private static Setting OfDetrend(string key, Func<DetrendSettings, string, DetrendSettings> apply) =>
        OfPipeline($"detrend.{key}", (settings, text) => settings with { Detrend = apply(settings.Detrend, text) });

    private static Setting OfFacts(string key, Func<SuppliedFacts, string, SuppliedFacts> apply) =>
        OfPipeline($"facts.{key}", (settings, text) => settings with { Facts = apply(settings.Facts, text) });

    private static Setting OfArchive(string key, Func<ArchiveOptions, string, ArchiveOptions> apply) =>
        new($"archive.{key}", (options, text) => options with { Archive = apply(options.Archive, text) });
}
