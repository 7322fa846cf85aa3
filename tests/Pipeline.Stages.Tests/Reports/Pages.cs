using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Reports;

/// <summary>Makes pages in memory, and takes them apart.</summary>
internal static partial class Pages
{
    public const string Hostile = "</script><img src=x>\"'&]]>\u202E\u0001\uD800";

    private const string DataStart = "<script type=\"application/json\" id=\"data\">";

    public static readonly SimulatedPixels Sim = SimulatedPixels.Of(PipelineRuns.Star with { Cadences = 400, CadenceSeconds = 600 });

    public static readonly TargetResult Plain = PipelineRuns.Run(Sim.File);

    public static string Of(TargetResult result)
    {
        using var stream = new MemoryStream();
        TargetPage.Write(stream, result, new("./", "../index.html", "../star.fits"), []);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>A result compared with a reference whose flux is a function of the row and our own flux.</summary>
    public static TargetResult WithReference(Func<int, double, double> flux, string author = "SPOC", PipelineSettings? settings = null) => PipelineRuns.Run(Sim.File, settings, new(
        "star_lc.fits", author, Sim.File.Time, Sim.File.CadenceNumber, Sim.File.Quality,
        [new ReferenceSeries("pdcsap", Plain.Fit.Curve.Flux.ToArray().Select((ours, row) => flux(row, ours)).ToArray())]));

    /// <summary>What a reader sees, without the plots.</summary>
    public static string Words(string page) =>
        WebUtility.HtmlDecode(Markup().Replace(page[page.IndexOf("<header>", StringComparison.Ordinal)..page.IndexOf(DataStart, StringComparison.Ordinal)], " "));

    public static JsonElement Data(string page) => JsonElement.Parse(page.Split(DataStart)[1].Split("</script>")[0]);

    public static T[] Series<T>(this JsonElement json, string name)
        where T : struct => MemoryMarshal.Cast<byte, T>(json.GetProperty(name).GetBytesFromBase64()).ToArray();

    [GeneratedRegex(@"(<[^>]*>|\s)+")]
    private static partial Regex Markup();
}
