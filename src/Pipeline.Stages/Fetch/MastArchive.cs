using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Fetch;

/// <summary>A file that is now on this machine.</summary>
/// <param name="Path">Its absolute path.</param>
/// <param name="Downloaded">False if it was there already.</param>
internal readonly record struct CachedFile(string Path, bool Downloaded);

/// <summary>The Mikulski Archive for Space Telescopes, seen through the cache. Thread-safe; whatever cannot be obtained is an <see cref="InputException"/>.</summary>
internal sealed class MastArchive : IDisposable
{
    // The largest 20-second pixel files, of saturated stars, are a few gigabytes.
    private const long LargestProduct = 32L << 30;

    private readonly ArchiveConnection connection;
    private readonly ArchiveConnection forOptionalCurves;

    /// <param name="options">Validated options.</param>
    /// <param name="clock">Times every wait.</param>
    /// <param name="warn">Is told of retries, and of what was done without.</param>
    public MastArchive(ArchiveOptions options, TimeProvider clock, Action<string> warn)
    {
        connection = new(options, clock, warn);
        forOptionalCurves = connection.ForOptional();
        Cache = new(options.CacheFolder);
        Names = new(connection, Cache);
        Search = new(connection, Cache);
        Sectors = new(connection, Cache, warn);
        Cutouts = new(connection, Cache);
        Neighbours = new(connection, Cache);
        OptionalNeighbours = new(connection.ForOptional(), Cache);
    }

    public CacheLayout Cache { get; }

    public NameResolver Names { get; }

    public ProductSearch Search { get; }

    public SectorLists Sectors { get; }

    public Tesscut Cutouts { get; }

    public TicNeighbours Neighbours { get; }

    /// <summary>For a run that can do without them; see <see cref="ArchiveConnection.ForOptional"/>.</summary>
    public TicNeighbours OptionalNeighbours { get; }

    /// <summary>For the parts of the archive that other folders know.</summary>
    public ArchiveConnection Connection => connection;

    /// <param name="file">What a search found.</param>
    /// <param name="folder">Where to put it if the cache lacks it; null for the cache.</param>
    /// <param name="cancellation">Stops the download, keeping its bytes for the next try.</param>
    public async Task<CachedFile> PixelFileAsync(IArchiveFile file, string? folder, CancellationToken cancellation)
    {
        var path = PlaceOf(file, file.PixelFile, folder);
        try
        {
            var download = file is CutoutName cutout ? Cutouts.DownloadOf(cutout, path) : DownloadOf((ProductName)file, path, ProductKind.PixelFile);
            return await download.RunAsync(connection, cancellation);
        }
        catch (InputException error) when (error.InnerException is ArchiveFault { IsAbsence: true })
        {
            Cache.Forget(file);
            throw;
        }
    }

    /// <summary>The mission's light curve from a pixel file; null if it made none, as for a cutout or a very bright star.</summary>
    public async Task<CachedFile?> LightCurveAsync(IArchiveFile file, string? folder, CancellationToken cancellation, bool optional = false)
    {
        if (file is not ProductName name)
        {
            return null;
        }

        try
        {
            return await DownloadOf(name, PlaceOf(name, name.LightCurve, folder), ProductKind.ReferenceCurve).RunAsync(optional ? forOptionalCurves : connection, cancellation);
        }
        catch (InputException) when (connection.Options.Offline && Cache.HasNoCurve(name))
        {
            return null;
        }
        catch (InputException error) when (error.InnerException is ArchiveFault { IsAbsence: true })
        {
            Cache.RememberNoCurve(name);
            return null;
        }
    }

    public Task<CachedFile> TemplateAsync(TemplateName name, CancellationToken cancellation)
    {
        var url = connection.FilesUrl($"missions/tess/models/prf_fitsfiles/{name.RelativePath}");
        var path = Path.GetFullPath(name.RelativePath, Cache.Prf);
        var subject = new RequestSubject($"The PRF template {name.FileName}", $"Or save {url} as {path}, or give --prf a folder of templates, or use --prf gaussian.")
        {
            IfAbsent = "Check the setting archive.files_url, or give --prf a folder of templates, or use --prf gaussian.",
        };
        return new Download(url, path, subject, partial => ProductChecks.Prf(partial.Path, name)) { MaxBytes = 16 << 20 }.RunAsync(connection, cancellation);
    }

    public void Dispose() => connection.Dispose();

    private string PlaceOf(IArchiveFile file, string name, string? folder) =>
        Path.Combine(Cache.Products(file.Sector), name) is var kept && (folder is null || File.Exists(kept)) ? kept : Path.Combine(folder, name);

    private Download DownloadOf(ProductName product, string path, ProductKind kind)
    {
        var name = Path.GetFileName(path);
        var url = connection.MastUrl($"api/v0.1/Download/file?uri={product.UriOf(name)}");
        var without = kind == ProductKind.ReferenceCurve ? ", or do without it (run --reference none, fetch --no-reference)" : "";
        var subject = new RequestSubject(name, $"Or save {url} under that name in {Cache.Products(product.Sector)}{without}.");
        return new(url, path, subject, partial => ProductChecks.Product(partial.Path, product, kind)) { MaxBytes = LargestProduct };
    }
}
