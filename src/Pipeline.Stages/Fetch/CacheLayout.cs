using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>Where things are in the cache. Users put files there by hand, so these places must not move.</summary>
internal sealed class CacheLayout(string root)
{
    private const string Absent = ".absent";

    public string Root { get; } = Path.GetFullPath(root);

    /// <summary>PRF templates, laid out as in the archive.</summary>
    public string Prf => Path.Combine(Root, "prf");

    /// <summary>Whole sectors' lists of targets.</summary>
    public string Lists => Path.Combine(Root, "lists");

    /// <summary>The TIC's stars around each stamp, and in the cells of sky that cubes cover.</summary>
    public string Tic => Path.Combine(Root, "tic");

    /// <summary>The WCS of each CCD in each sector.</summary>
    public string Wcs => Path.Combine(Root, "wcs");

    /// <summary>The TIC numbers that stars' names were found to stand for.</summary>
    public string Stars => Path.Combine(Root, "stars");

    /// <summary>The locks that limit requests among the processes that share the cache.</summary>
    public string Locks => Path.Combine(Root, "locks");

    /// <summary>A sector's pixel files, cutouts and light curves.</summary>
    public string Products(Sector sector) => Path.Combine(Root, "products", FolderOf(sector));

    /// <summary>Downloads that one batch will delete as it goes. Nothing that a user fetched or supplied is ever there.</summary>
    public string Transient(string batch) => Path.Combine(Root, "transient", batch);

    /// <summary>The sectors of which a file or a name is held.</summary>
    public IReadOnlyList<Sector> KnownSectors() =>
    [
        .. Entries(Path.Combine(Root, "products")).Concat(Entries(Path.Combine(Root, "names")))
            .Select(name => StarNumbers.Sector(name)).OfType<Sector>().Distinct().OrderBy(sector => sector.Number),
    ];

    /// <summary>The names of a sector's files that are held, and of those that searches have found.</summary>
    public IEnumerable<string> KnownNames(Sector sector) => Entries(Products(sector)).Concat(Entries(Names(sector)));

    /// <summary>Notes a search's answer as an empty file, so that a rerun need not search even after the download has been dropped.</summary>
    public void Remember(IArchiveFile file) => Note(file.Sector, file.PixelFile);

    /// <summary>Notes that the archive has no light curve from a pixel file, so that an offline run need not ask for one.</summary>
    public void RememberNoCurve(ProductName product) => Note(product.Sector, product.LightCurve + Absent);

    public bool HasNoCurve(ProductName product) => File.Exists(Path.Combine(Names(product.Sector), product.LightCurve + Absent));

    /// <summary>For a name that the archive has withdrawn, as it does when it reprocesses a sector.</summary>
    public void Forget(IArchiveFile file)
    {
        if (Directory.Exists(Names(file.Sector)))
        {
            File.Delete(Path.Combine(Names(file.Sector), file.PixelFile));
        }
    }

    private void Note(Sector sector, string name)
    {
        Directory.CreateDirectory(Names(sector));
        File.OpenHandle(Path.Combine(Names(sector), name), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite).Dispose();
    }

    private string Names(Sector sector) => Path.Combine(Root, "names", FolderOf(sector));

    private static string FolderOf(Sector sector) => $"s{sector.Number:D4}";

    private static IEnumerable<string> Entries(string folder) =>
        Directory.Exists(folder) ? Directory.EnumerateFileSystemEntries(folder).Select(path => Path.GetFileName(path)) : [];
}
