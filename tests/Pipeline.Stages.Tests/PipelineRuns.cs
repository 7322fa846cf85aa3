using MathNet.Numerics.Statistics;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests;

/// <summary>Runs the pipeline on simulated stamps, and spoils them in the ways that real files are spoiled.</summary>
internal static class PipelineRuns
{
    public static readonly SampledPrf Prf = SimulatedOptics.Prf();

    /// <summary>A quiet T = 10 star with a TESS-like PRF, off the pixel's centre on a stamp that is not square.</summary>
    public static readonly StampScene Star = new() { Shape = new(11, 9), Prf = Prf, Target = new(15_000, 0.2, -0.3) };

    public static readonly PipelineSettings IsolatedSettings = new() { Model = StarModel.Isolated };

    /// <summary>Default settings with the model named "Isolated" or "Scene".</summary>
    public static PipelineSettings With(string model) => new() { Model = Enum.Parse<StarModel>(model) };

    public static TargetResult Run(PixelFile file, PipelineSettings? settings = null, ReferenceCurve? reference = null, IPixelResponse? prf = null) =>
        TargetPipeline.Process(new(file, prf ?? Prf, reference, null, new("test", file.Path, "simulated", null, null)), settings ?? IsolatedSettings);

    public static TargetResult Run(StampScene scene, PipelineSettings? settings = null) => Run(SimulatedPixels.Of(scene).File, settings, prf: scene.Prf);

    /// <summary>The file with every rate passed through a function of row, pixel and rate.</summary>
    public static PixelFile WithPixels(this PixelFile file, Func<int, int, float, float> change)
    {
        var size = file.Cube.Shape.PixelCount;
        return file with { Cube = file.Cube with { Rates = file.Cube.Rates.ToArray().Select((rate, i) => change(i / size, i % size, rate)).ToArray() } };
    }

    /// <summary>A file made of the given rows of another.</summary>
    public static PixelFile WithRows(this PixelFile file, int[] rows) => file with
    {
        Time = rows.Select(row => file.Time.Span[row]).ToArray(),
        CadenceNumber = rows.Select(row => file.CadenceNumber.Span[row]).ToArray(),
        Quality = rows.Select(row => file.Quality.Span[row]).ToArray(),
        Cube = new(file.Cube.Shape, rows.Length, rows.SelectMany(row => file.Cube.Frame(row).ToArray()).ToArray()),
    };

    public static double Mean(this ReadOnlyMemory<double> series) => series.ToArray().Where(double.IsFinite).Mean();

    public static double Std(this ReadOnlyMemory<double> series) => series.ToArray().Where(double.IsFinite).StandardDeviation();

    public static int[] RowsWith(this TargetResult result, FitFlags flag) =>
        [.. Enumerable.Range(0, result.Flags.Length).Where(row => result.Flags.Span[row].HasFlag(flag))];

    public static void AssertWarns(this TargetResult result, string words) =>
        Assert.Contains(result.Warnings, warning => warning.Message.Contains(words, StringComparison.Ordinal));
}
