using Pipeline.Stages.Fetch;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Configuration;

/// <summary>The forms of a light curve that are written beside its FITS file.</summary>
[Flags]
internal enum ExtraFormats
{
    None = 0,
    Csv = 1,
    Parquet = 2,
}

/// <summary>Every setting in force, once the defaults, the config file, the environment and the flags are combined.</summary>
internal sealed record RunOptions
{
    /// <summary>The value of <see cref="Reference"/> that turns the comparison off.</summary>
    public const string NoReference = "none";

    /// <summary>The value of <see cref="Catalog"/> that takes each target's neighbours from the archive.</summary>
    public const string TicCatalog = "tic";

    /// <summary>The value of <see cref="Catalog"/> that finds neighbours in the stamp alone.</summary>
    public const string NoCatalog = "none";

    public PipelineSettings Pipeline { get; init; } = new();

    public ArchiveOptions Archive { get; init; } = new();

    /// <summary>The folder of mission templates; null for the cache, and with a Gaussian.</summary>
    public string? PrfFolder { get; init; }

    public bool TakesPrfFromArchive => PrfFolder is null && Pipeline.Prf == PrfKind.Mission;

    /// <summary>A file, a folder or <see cref="NoReference"/>; null to look beside each input.</summary>
    public string? Reference { get; init; }

    /// <summary>A file, <see cref="TicCatalog"/> or <see cref="NoCatalog"/>; null for the TIC with the archive's pixel files, and none with the user's.</summary>
    public string? Catalog { get; init; }

    /// <summary>The faintest TESS magnitude of the catalogue stars to measure in each input; null for no limit, or for each input's own target.</summary>
    public double? AllStars { get; init; }

    /// <summary>The only stars to measure in each input: a list's path, or TIC numbers between commas.</summary>
    public string? Stars { get; init; }

    public ExtraFormats Formats { get; init; }

    /// <summary>Whether light curves are written in their compact form.</summary>
    public bool Compact { get; init; }

    public bool Report { get; init; } = true;

    /// <summary>Targets fitted at once; 0 for one on each processor.</summary>
    public int Jobs { get; init; }

    /// <summary>Whether a target that fails as it did last time, and an empty folder of inputs, are skipped in silence.</summary>
    public bool OnlyNewFailures { get; init; }
}
