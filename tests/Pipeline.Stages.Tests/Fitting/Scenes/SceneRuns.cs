using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>Runs the scene model on simulated stamps, and sets what it finds beside the truth.</summary>
internal static class SceneRuns
{
    /// <summary>A T = 10 star on an 11 × 11 stamp, with some jitter and drift.</summary>
    public static readonly StampScene Shaken = PipelineRuns.Star with { Shape = new(11, 11), Pointing = new(0.02, 0.1, -0.06) };

    /// <summary>Most of a sector at 30 minutes, on 9 × 9 pixels, among some 80 steady stars of which the faint are the commonest.</summary>
    /// <param name="seed">Decides the stars and the noise.</param>
    /// <param name="nearest">No star is nearer than this to the stamp's centre, in pixels.</param>
    public static StampScene Crowd(int seed, double nearest)
    {
        var random = new Random(seed);
        var stars = Enumerable.Range(0, 80).Select(_ => new SimulatedStar(10 / (random.NextDouble() + 0.001), (16 * random.NextDouble()) - 8, (16 * random.NextDouble()) - 8));
        return Shaken with
        {
            Shape = new(9, 9),
            CadenceSeconds = 1800,
            Cadences = 900,
            Pointing = new(0.003, 0.05, -0.03),
            Seed = seed,
            Neighbours = [.. stars.Where(star => double.Hypot(star.Dx, star.Dy) > nearest)],
        };
    }

    /// <param name="sim">The pixels.</param>
    /// <param name="settings">By default, the defaults.</param>
    /// <param name="prf">The PRF to fit; by default the true one.</param>
    /// <param name="catalog">Whether the fit is given the simulated catalogue.</param>
    public static TargetResult Fit(this SimulatedPixels sim, PipelineSettings? settings = null, IPixelResponse? prf = null, bool catalog = false) =>
        TargetPipeline.Process(new(sim.File, prf ?? sim.Scene.Prf, null, catalog ? sim.Catalog : null, new("test", sim.File.Path, "simulated", null, null)), settings ?? new());

    /// <summary>Each cadence's fitted flux less the true one, in error bars.</summary>
    public static ReadOnlyMemory<double> Pulls(this TargetResult result, SimulatedPixels sim)
    {
        var misses = sim.Truth.Select((frame, row) => result.Fit.Curve.Flux.Span[row] - frame.Flux).ToArray();
        var level = misses.Average();
        return misses.Select((miss, row) => (miss - level) / result.Fit.Curve.FluxError.Span[row]).ToArray();
    }

    /// <summary>The share of a series that is lost in an event, against the cadences within one duration on either side of it.</summary>
    public static double Depth(this ReadOnlyMemory<double> flux, SimulatedPixels sim, Transit transit)
    {
        var phases = sim.Truth.Select((frame, row) => (Phase: Math.Abs(Math.IEEERemainder(frame.Days - transit.MidDays, transit.PeriodDays)) / transit.DurationDays, Flux: flux.Span[row])).ToList();
        return 1 - (phases.Where(point => point.Phase < 0.49).Average(point => point.Flux) / phases.Where(point => point.Phase is > 0.51 and < 1.5).Average(point => point.Flux));
    }
}
