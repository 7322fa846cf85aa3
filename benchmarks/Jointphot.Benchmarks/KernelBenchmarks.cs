using BenchmarkDotNet.Attributes;
using Photometry.Core.Estimation;
using Photometry.Core.Simulation;

namespace Jointphot.Benchmarks;

/// <summary>The fit of flux and sky to one noisy 11 × 11 frame, from a cold start.</summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const int Frames = 256;

    private readonly double[] shares;
    private readonly double[][] frames;

    public KernelBenchmarks()
    {
        var scene = new StampScene { Cadences = Frames, Prf = SimulatedOptics.Prf() };
        var (cube, _) = StampSimulator.Run(scene);
        shares = new double[scene.Shape.PixelCount];
        scene.Prf.Render(scene.Shape, scene.Shape.Centre, shares);
        frames = [.. Enumerable.Range(0, Frames).Select(frame => Array.ConvertAll(cube.Frame(frame).ToArray(), rate => scene.Noise.Counts(rate)))];
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Frames)]
    public double Ml() => FitAll(JointEstimator.MaximumLikelihood);

    [Benchmark(OperationsPerInvoke = Frames)]
    public double Swls() => FitAll(JointEstimator.Swls);

    private double FitAll(JointEstimator estimator)
    {
        var sum = 0.0;
        foreach (var counts in frames)
        {
            sum += JointFit.Solve(counts, shares, estimator).Flux;
        }

        return sum;
    }
}
