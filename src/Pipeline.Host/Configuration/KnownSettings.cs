using Pipeline.Stages.Fetch;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Settings.Parsing;
using static Pipeline.Stages.Settings.Parsing.SettingValues;

namespace Pipeline.Host.Configuration;

/// <summary>Every setting, with its key, its flag and its parser, which for the pipeline's own is in <see cref="SettingKeys"/>. Keys and flags are never renamed.</summary>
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
        OfArchive("bucket_url", (a, text) => a with { BucketUrl = text }),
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
        OfPipeline("fit.model")
            .WithFlag("--model", "scene|isolated", "Fit the neighbours too, or one star on a flat sky. Default: scene."),
        OfPipeline("fit.estimator")
            .WithFlag("--estimator", "ml|swls", "Poisson maximum likelihood, or least squares weighted by the data. Default: ml."),
        OfPipeline("fit.position")
            .WithFlag("--position", "fit|header", "Fit the star's position, or fix it at the WCS position. Default: fit."),
        OfPipeline("fit.quality")
            .WithFlag("--quality", "none|default|hard|hardest|N", "The QUALITY bits that exclude a cadence. Default: default."),
        new Setting("fit.catalog", (o, text) => o with { Catalog = Path(text) })
            .WithFlag(
                "--catalog", "FILE|tic|none", "Neighbours from a table of TIC or Gaia rows, or from the archive. Default: tic, but none for your own files with --prf.",
                SettingForm.Path, RunOptions.TicCatalog, RunOptions.NoCatalog),
        OfPipeline("fit.neighbours")
            .WithFlag("--neighbours", null, "Write every neighbour's light curve, not only those of the variable ones.", SettingForm.Switch),

        OfPipeline("baseline.aperture")
            .WithFlag(
                "--aperture", "auto|spoc|snr|RADIUS|MASK",
                "The aperture for AP_FLUX. A mask is the stamp's rows from row 0, as 010/111/010. Default: auto, which is SPOC's if there is one, else snr."),
        OfPipeline("baseline.annulus")
            .WithFlag("--annulus", "auto|spoc|INNER:OUTER", "The sky for aperture photometry. Default: auto, an annulus clear of stars."),

        OfPipeline("correction.enabled")
            .WithFlag("--no-correction", null, "Remove no systematics, so that CORR_FLUX equals FLUX.", SettingForm.Switch),

        OfPipeline("detrend.method")
            .WithFlag("--detrend", "biweight|savgol|none", "The detrending method. Default: biweight."),
        OfPipeline("detrend.window_days")
            .WithFlag("--detrend-window", "DAYS", "The detrending window: about three transit durations. Default: 0.75."),
        OfPipeline("detrend.gap_days")
            .WithFlag("--detrend-gap", "DAYS", "Split the curve at gaps longer than this. Default: 0.3."),
        OfPipeline("detrend.order")
            .WithFlag("--detrend-order", "N", "The order of savgol's polynomial. Default: 2."),
        OfPipeline("detrend.mask_transit")
            .WithFlag("--mask-transit", "PERIOD,EPOCH,DURATION", "Mask a transit when detrending, fold on it and find which star it is on. In days, with the epoch in BTJD. Repeat it for each planet.", SettingForm.List),

        new Setting("compare.reference", (o, text) => o with { Reference = Path(text) })
            .WithFlag("--reference", "FILE|DIR|none", "Light curves to compare with. Default: those beside each input.", SettingForm.Path, RunOptions.NoReference),
        OfPipeline("compare.windows")
            .WithFlag("--windows", "START:END,...", "The scatter table's time windows, in BTJD (BJD - 2457000). Default: split at the long gaps, plus the whole span.", SettingForm.List),

        OfPipeline("facts.sector"), // --sector also names targets: see ArchiveFlags.
        OfPipeline("facts.camera")
            .WithFlag("--camera", "1-4", "The camera, for files whose headers lack it, or of the archive's cube."),
        OfPipeline("facts.ccd")
            .WithFlag("--ccd", "1-4", "The CCD, likewise."),
        OfPipeline("facts.ccd_position")
            .WithFlag("--ccd-position", "COLUMN,ROW", "The target's position on the CCD, for cutouts whose headers lack it."),
        OfPipeline("facts.live_time")
            .WithFlag("--live-time", "SECONDS", "The live time of one cadence, for files whose headers lack it or are wrong."),
        OfPipeline("facts.read_noise")
            .WithFlag("--read-noise", "ELECTRONS", "The read noise of one read, for files whose headers lack it or are wrong."),
        OfPipeline("facts.flux_scale")
            .WithFlag("--flux-scale", "FACTOR", "The factor that converts every file's FLUX to e-/s, in place of its unit."),
        OfPipeline("facts.target_pixel")
            .WithFlag("--target-pixel", "X,Y", "The target's zero-based column and row on the stamp, in place of the WCS position. It may be another star's."),

        .. FieldSettings.All,

        new Setting("output.format", (o, text) => o with { Formats = Formats(text) })
            .WithFlag("--format", "fits,csv,parquet", "The light curves' formats. FITS is always written.", SettingForm.List),
        new Setting("output.compact", (o, text) => o with { Compact = Switch(text) })
            .WithFlag("--compact", null, "Write light curves at a quarter of the size, as .fits.gz, rounded far below their errors.", SettingForm.Switch),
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

    private static ExtraFormats Formats(string text)
    {
        var formats = ExtraFormats.None;
        foreach (var item in Items(text, ',', Setting.ItemSeparator))
        {
            formats |= Choice(item, "fits", "csv", "parquet") switch { 1 => ExtraFormats.Csv, 2 => ExtraFormats.Parquet, _ => ExtraFormats.None };
        }

        return formats;
    }

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(Number(text, 0.01, 86_400, "seconds"));

    private static Setting OfPipeline(string key) =>
        new(key, (options, text) => options with { Pipeline = SettingKeys.Apply(options.Pipeline, key, text) });

    private static Setting OfArchive(string key, Func<ArchiveOptions, string, ArchiveOptions> apply) =>
        new($"archive.{key}", (options, text) => options with { Archive = apply(options.Archive, text) });
}
