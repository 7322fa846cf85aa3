using Pipeline.Host.Cli;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Commands.Fetch;

/// <summary>Runs commands whose archive is a mock with three stars in sector 13, the first also in sector 14.</summary>
public abstract class ArchiveCommandTests : IDisposable
{
    private protected static readonly MockStar First = new(25155310), Second = new(2002), Third = new(3003);

    private protected ArchiveCommandTests() =>
        File.WriteAllText(Config, $"[archive]\nmast_url = \"{Mast.Url}mast\"\nfiles_url = \"{Mast.Url}files\"\nbucket_url = \"{Mast.Url}bucket\"\n"
            + $"cache = \"cache\"\nconnections = 2\nretry_delay_seconds = 0.01\n");

    private protected MockMast Mast { get; } = new(First, Second, Third, First with { Sector = 14 });

    private protected ScratchFolder Folder { get; } = new();

    private protected string Config => Folder.PathOf("mock.toml");

    public void Dispose()
    {
        Mast.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected CliResult Fetch(params string[] arguments) => Command(context => context, ["fetch", .. arguments]);

    private protected string[] Arguments(params string[] arguments) => ["run", .. arguments, "--out", Folder.PathOf("out"), "--no-report", "--json"];

    private protected CliResult Run(params string[] arguments) => Command(context => context, Arguments(arguments));

    private protected CliResult Command(Func<CliContext, CliContext> adjust, params string[] arguments) => CommandLine.Run(adjust, [.. arguments, "--config", Config]);

    private protected string Write(string name, string text)
    {
        File.WriteAllText(Folder.PathOf(name), text);
        return Folder.PathOf(name);
    }

    /// <summary>The files with something in them, anywhere under a folder, whose names end so.</summary>
    private protected string[] Held(string folder, string ending) => Directory.Exists(Folder.PathOf(folder))
        ? [.. Directory.GetFiles(Folder.PathOf(folder), "*" + ending, SearchOption.AllDirectories).Where(path => new FileInfo(path) is { Exists: true, Length: > 0 })]
        : [];

    private protected static string[] Column(CliResult result, string key) => [.. result.Json.GetProperty("targets").EnumerateArray().Select(target => target.GetProperty(key).ToString())];

    private protected static int Count(CliResult result, string key) => result.Json.GetProperty(key).GetInt32();
}
