using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>Where the archive and the cache are, and how patient to be. None of it affects a light curve's numbers.</summary>
internal sealed record ArchiveOptions
{
    /// <summary>The root of the search, download and TESScut services.</summary>
    public string MastUrl { get; init; } = "https://mast.stsci.edu/";

    /// <summary>The root of the static files: PRF templates and bulk scripts.</summary>
    public string FilesUrl { get; init; } = "https://archive.stsci.edu/";

    /// <summary>The root of the public bucket, which holds the cubes of full frames.</summary>
    public string BucketUrl { get; init; } = "https://s3.amazonaws.com/stpubdata/";

    /// <summary>Where downloads are kept. Any number of processes may share it.</summary>
    public string CacheFolder { get; init; } = DefaultCacheFolder();

    /// <summary>The processes that share this folder keep within the archive's limits together; null for those that share the cache.</summary>
    public string? LimitsFolder { get; init; }

    /// <summary>Use only what the cache holds, and open no connection.</summary>
    public bool Offline { get; init; }

    /// <summary>Requests in flight at once. TESScut refuses more than 10 from one user.</summary>
    public int Connections { get; init; } = 4;

    /// <summary>Further attempts after a request fails for a reason that may pass.</summary>
    public int Retries { get; init; } = 6;

    /// <summary>The typical wait before the first retry, which doubles each time; also the pause between polls of a running query.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>An attempt is abandoned when no byte has arrived for this long.</summary>
    public TimeSpan StallTimeout { get; init; } = TimeSpan.FromSeconds(120);

    /// <summary>The limit on one search, with all its polls, pages and retries.</summary>
    public TimeSpan QueryDeadline { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>The limit on one download, with all its retries.</summary>
    public TimeSpan DownloadDeadline { get; init; } = TimeSpan.FromHours(1);

    /// <summary>These options, overridden by JOINTPHOT_MAST_URL, JOINTPHOT_FILES_URL, JOINTPHOT_BUCKET_URL, JOINTPHOT_CACHE and JOINTPHOT_OFFLINE.</summary>
    public ArchiveOptions WithEnvironment(Func<string, string?> variable)
    {
        string? Read(string name) => variable(name) is { Length: > 0 } value ? value : null;
        return this with
        {
            MastUrl = Read("JOINTPHOT_MAST_URL") ?? MastUrl,
            FilesUrl = Read("JOINTPHOT_FILES_URL") ?? FilesUrl,
            BucketUrl = Read("JOINTPHOT_BUCKET_URL") ?? BucketUrl,
            CacheFolder = Read("JOINTPHOT_CACHE") ?? CacheFolder,
            Offline = Offline || Read("JOINTPHOT_OFFLINE")?.ToUpperInvariant() is not (null or "0" or "FALSE" or "NO"),
        };
    }

    /// <summary>These options, once those that the environment can set are checked. Messages use the config file's names for them.</summary>
    /// <exception cref="InputException">An address or the cache's path is unusable.</exception>
    public ArchiveOptions Validated()
    {
        // The defaults are sound, and parsing the first address takes a tenth of a short run.
        var defaults = new ArchiveOptions();
        if (MastUrl != defaults.MastUrl || FilesUrl != defaults.FilesUrl || BucketUrl != defaults.BucketUrl)
        {
            RequireUrl("mast_url", MastUrl);
            RequireUrl("files_url", FilesUrl);
            RequireUrl("bucket_url", BucketUrl);
        }

        Require(CacheFolder.Trim().Length > 0 && !CacheFolder.Contains('\0', StringComparison.Ordinal), "cache", "it is not a path", "Name a folder.");
        return this;
    }

    private static void RequireUrl(string key, string url) => Require(
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri is { Scheme: "http" or "https", Query: "", Fragment: "", UserInfo: "" },
        key,
        $"{Excerpt.Of(url)} is not a plain http or https address",
        "Give the server's root, such as https://mirror.example.org/mast/.");

    private static void Require(bool condition, string key, string cause, string remedy)
    {
        if (!condition)
        {
            throw new InputException(ProblemKind.Malformed, $"archive.{key}", cause, remedy);
        }
    }

    private static string DefaultCacheFolder()
    {
        var root = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { } xdg && Path.IsPathRooted(xdg) ? xdg
            : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify), ".cache");
        return Path.Combine(root, "jointphot");
    }
}
