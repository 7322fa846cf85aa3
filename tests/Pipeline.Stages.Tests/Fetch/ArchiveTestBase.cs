using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

/// <summary>A mock archive that has one star, an empty cache, and a client of both.</summary>
public abstract class ArchiveTestBase : IDisposable
{
    private protected static readonly MockStar Star = new(25155310);
    private protected static readonly ProductName Name = ProductName.Parse(Star.PixelFile)!;

    private readonly List<MastArchive> clients = [];
    private MastArchive? usual;

    private protected MockMast Mast { get; } = new(Star);

    private protected ScratchFolder Folder { get; } = new();

    private protected SkippingClock Clock { get; } = new();

    private protected System.Collections.Concurrent.ConcurrentQueue<string> Warnings { get; } = new();

    private protected ArchiveOptions Options => Mast.Options(Folder.PathOf("cache")) with { Connections = 1 };

    private protected MastArchive Archive => usual ??= Client(Options);

    /// <summary>The names of all files in the scratch folder, hidden ones too, less the notes of searches.</summary>
    private protected string[] Files =>
        [.. Directory.GetFiles(Folder.Root, "*", SearchOption.AllDirectories).Where(path => new FileInfo(path).Length > 0 || Path.GetFileName(path)[0] == '.').Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        clients.ForEach(client => client.Dispose());
        Mast.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Another client, as another process would have.</summary>
    private protected MastArchive Client(ArchiveOptions options, TimeProvider? clock = null)
    {
        clients.Add(new(options, clock ?? Clock, Warnings.Enqueue));
        return clients[^1];
    }

    private protected Task<CachedFile> Fetch(MastArchive? archive = null) => (archive ?? Archive).PixelFileAsync(Name, null, default);

    private protected Task<Resolution> Find(long tic, int? sector, Cadence cadence = Cadence.TwoMinute, MastArchive? archive = null) =>
        (archive ?? Archive).Search.FindAsync([new ListedTarget(new(tic), sector is { } number ? new Sector(number) : null)], cadence, default);

    /// <summary>Asserts that the star's pixel file arrives whole, and that nothing else is left behind.</summary>
    private protected async Task AssertFetches(MastArchive? archive = null)
    {
        var file = await Fetch(archive);

        Assert.Equal(Folder.PathOf(Path.Combine("cache", "products", "s0013", Star.PixelFile)), file.Path);
        Assert.Equal(MockFiles.Pixels(Star), File.ReadAllBytes(file.Path));
        Assert.Equal([Star.PixelFile], Files);
    }

    private protected static async Task<InputException> AssertFails(Task work, params string[] phrases)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => work);
        Assert.All(phrases, phrase => Assert.Contains(phrase, error.Message, StringComparison.Ordinal));
        return error;
    }

    private protected static string[] Names(Resolution resolution) => [.. resolution.Files.Select(file => file.PixelFile)];

    private protected static void AssertUnresolved(Resolution resolution, string phrase) =>
        Assert.Contains(phrase, Assert.Single(resolution.Failures).Error.Message, StringComparison.Ordinal);
}
