using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Photometry.Core.Statistics;
using Pipeline.Stages;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using static System.FormattableString;

namespace Jointphot.Benchmarks;

/// <summary>
/// How true a dip's depth comes back when the PRF is wrong: the pixels are made with one of the mission's templates and
/// fitted with another. Each trial has its own node, brightness, sub-pixel place and direction to the neighbour.
/// </summary>
internal static class DepthTrials
{
    private const int Trials = 100;

    public static void Run(string prfFolder, TextWriter output)
    {
        var library = new TemplateLibrary(prfFolder);
        IPixelResponse At(int sector, int camera, int ccd, int row, int column) =>
            library.Interpolate(new(new(sector), new(camera, ccd), new(TemplateName.Columns[column % 5], TemplateName.Rows[row % 5]))).Prf;

        (string Name, Func<int, int, IPixelResponse> Truth)[] cases =
        [
            ("the same", (row, column) => At(8, 3, 4, row, column)),
            ("the next node", (row, column) => At(8, 3, 4, row == 4 ? 3 : row + 1, column)),
            ("other epoch and camera", (row, column) => At(1, 4, 2, row, column)),
            ("2-3 nodes away on both axes", (row, column) => At(8, 3, 4, row + 2, column + 3)),
        ];
        output.WriteLine("Error in depth, % of the depth: median / 90th percentile / worst, and trials within 2% (1% dip) or 1% (50% dip).");
        foreach (var model in new[] { StarModel.Scene, StarModel.Isolated })
        {
            foreach (var (name, truth) in cases)
            {
                output.Write($"{model,-9}{name,-29}");
                foreach (var (depth, tolerance) in new[] { (0.01, 2.0), (0.5, 1.0) })
                {
                    var errors = Enumerable.Range(0, Trials).AsParallel().AsOrdered()
                        .Select(trial => Math.Abs(100 * Error(trial, model, depth, At(8, 3, 4, trial / 5, trial), truth(trial / 5 % 5, trial % 5)))).ToArray();
                    output.Write(Invariant($"  {depth:P0}: {Robust.Median(errors),6:F2} /{Robust.Quantile(errors, 0.9),6:F2} /{errors.Max(),6:F1}, {errors.Count(error => error < tolerance),3}"));
                }

                output.WriteLine();
            }
        }
    }

    /// <summary>The fitted depth over the true one, less 1. The baseline is the cadences within a duration of each dip.</summary>
    private static double Error(int trial, StarModel model, double depth, IPixelResponse given, IPixelResponse truth)
    {
        var random = new Random(trial);
        var (x, y, angle, rate) = (random.NextDouble() - 0.5, random.NextDouble() - 0.5, Math.Tau * random.NextDouble(), 5000 * Math.Pow(12, random.NextDouble()));
        var dip = new Transit(0.25, 0.12, depth, 0.5);
        var sim = SimulatedPixels.Of(new StampScene
        {
            Prf = truth,
            Cadences = 3600,
            Seed = trial,
            Target = new(rate, x, y, dip),
            Neighbours = [new(rate, x + (2 * Math.Cos(angle)), y + (2 * Math.Sin(angle)))],
            Pointing = new(0.02, 0.1, -0.05),
        });
        var flux = TargetPipeline.Process(new(sim.File, given, null, null, new("trial", "simulated", "mission", null, null)), new() { Model = model }).Fit.Curve.Flux;

        double Mean(double from, double to) => sim.Truth
            .Select((frame, row) => (Phase: Math.Abs(Math.IEEERemainder(frame.Days - dip.MidDays, dip.PeriodDays)) / dip.DurationDays, Flux: flux.Span[row]))
            .Where(point => point.Phase >= from && point.Phase < to).Average(point => point.Flux);
        return ((1 - (Mean(0, 0.49) / Mean(0.51, 1.5))) / depth) - 1;
    }
}
