using BenchmarkDotNet.Attributes;
using Photometry.Core.Simulation;
using Pipeline.Stages;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Jointphot.Benchmarks;

/// <summary>All the stages on a simulated sector at 2-minute cadence, without reading or writing: a steady stamp, and a restless one.</summary>
[MemoryDiagnoser]
public class PipelineBenchmarks
{
    private TargetInputs inputs = null!;

    [Params(false, true)]
    public bool Restless { get; set; }

    [GlobalSetup]
    public void Simulate()
    {
        var steady = new StampScene { Cadences = 19_000, Prf = SimulatedOptics.Prf(), Neighbours = [new(6000, 2.5, 1), new(900, -2, -2.5), new(400, -3, 3.2)] };
        var scene = !Restless ? steady : steady with
        {
            Target = new(15_000, 0, 0, new Oscillation(2.3, 0.02), new Transit(1, 0.1, 0.1, 3.1)),
            Pointing = new(0.008, 0.15, 0.1),
            Sky = new(100, ScatteredLight: days => 400 * Math.Exp(-Math.Pow(((days % 13.2) - 13) / 0.7, 2))),
            CosmicRaysPerFrame = 0.01,
        };
        inputs = new(SimulatedPixels.Of(scene).File, scene.Prf, null, null, new("benchmark", "simulated", "simulated", null, null));
    }

    [Benchmark(Baseline = true)]
    public object Isolated() => TargetPipeline.Process(inputs, new() { Model = StarModel.Isolated });

    [Benchmark]
    public object Scene() => TargetPipeline.Process(inputs, new());
}
