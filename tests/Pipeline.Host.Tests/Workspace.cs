using nietras.SeparatedValues;
using Photometry.Core.Simulation;
using Pipeline.Host.Cli;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Host.Tests;

/// <summary>A scratch folder with small simulated inputs under "in", and results under "out".</summary>
internal sealed class Workspace : IDisposable
{
    public const int Cadences = 60;

    private readonly ScratchFolder scratch = new();

    public static string SamplePrf { get; } = Repository.PathOf("data-samples/prf");

    public string Root => scratch.Root;

    public string In => PathOf("in");

    public string Out => PathOf("out");

    /// <summary>The arguments that say where the templates and the results are.</summary>
    public string[] Places => ["--prf", SamplePrf, "--out", Out];

    public string PathOf(string relative) => scratch.PathOf(relative);

    public string CurveOf(string target) => Path.Combine(Out, "lightcurves", $"{target}_jointphot_lc.fits");

    /// <summary>Writes a pixel file under "in". Its star has 1000 e-/s for each unit of its TIC number.</summary>
    public string AddPixels(string name, int tic, int sector = 13) => Add(name, stream => SimulatedProducts.WritePixelFile(stream, Star(tic, sector)));

    public string AddReference(string name, int tic, int sector = 13) => Add(name, stream => SimulatedProducts.WriteReference(stream, Star(tic, sector)));

    public string AddBytes(string name, byte[] bytes) => Add(name, stream => stream.Write(bytes));

    /// <summary>Copies a folder, with all that is in it, to one of the workspace.</summary>
    public void Copy(string folder, string relative)
    {
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            AtomicFile.Write(PathOf(Path.Combine(relative, Path.GetRelativePath(folder, file))), stream => stream.Write(File.ReadAllBytes(file)));
        }
    }

    /// <summary>Runs on all of "in", without pages.</summary>
    public CliResult Run(params string[] options) => RunOn([In], options);

    public CliResult RunOn(string[] inputs, params string[] options) => RunOn(context => context, inputs, options);

    public CliResult RunOn(Func<CliContext, CliContext> adjust, string[] inputs, params string[] options) =>
        CommandLine.Run(adjust, ["run", .. inputs, .. options.Contains("--prf") ? ["--out", Out] : Places, "--offline", "--no-report", .. options]);

    /// <summary>Runs with success, and names the targets that were not up to date.</summary>
    public string[] Redone(params string[] options) =>
    [
        .. Run([.. options, "--json"]).Expect(0).Json.GetProperty("targets").EnumerateArray()
            .Where(target => !target.GetProperty("unchanged").GetBoolean()).Select(target => target.GetProperty("target").GetString()!),
    ];

    public List<Dictionary<string, string>> Table(string name = "summary.csv")
    {
        using var reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(Path.Combine(Out, name));
        var rows = new List<Dictionary<string, string>>();
        foreach (var row in reader)
        {
            rows.Add([]);
            foreach (var column in reader.Header.ColNames)
            {
                rows[^1][column] = row[column].ToString();
            }
        }

        return rows;
    }

    /// <summary>A column of summary.csv.</summary>
    public string[] Column(string name) => [.. Table().Select(row => row[name])];

    /// <summary>The bytes of every file of "out", but for the logs and the state.</summary>
    public SortedDictionary<string, byte[]> Results() => new(
        Directory.GetFiles(Out, "*", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(Out, path))
            .Where(name => !name.StartsWith("logs", StringComparison.Ordinal) && !name.StartsWith(".jointphot", StringComparison.Ordinal))
            .ToDictionary(name => name, name => File.ReadAllBytes(Path.Combine(Out, name))),
        StringComparer.Ordinal);

    public void Dispose() => scratch.Dispose();

    private static SimulatedPixels Star(int tic, int sector)
    {
        var star = SimulatedPixels.Of(new StampScene { Shape = new(9, 9), Cadences = Cadences, Prf = SimulatedOptics.Prf(), Target = new(1000.0 * tic, 0, 0) });
        return star with { File = star.File with { Identity = star.File.Identity with { Tic = new TicId(tic), Sector = new(sector) } } };
    }

    private string Add(string name, Action<Stream> write)
    {
        var path = Path.GetFullPath(name, In);
        AtomicFile.Write(path, write);
        return path;
    }
}
