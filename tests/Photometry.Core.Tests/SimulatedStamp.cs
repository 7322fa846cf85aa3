using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests;

/// <summary>A simulated stamp as the scene model takes it.</summary>
internal sealed record SimulatedStamp(StampScene Scene, FrameSeries Series, FrameTruth[] Truth, StackedImage Stack)
{
    /// <summary>A T = 11.2 star with a TESS-like PRF at 30 minutes, on a stamp that is not square.</summary>
    public static StampScene Usual { get; } =
        new() { Shape = new(11, 9), Prf = SimulatedOptics.Prf(), Target = new(5000, 0.2, -0.3), CadenceSeconds = 1800, Cadences = 400 };

    public static SimulatedStamp Of(StampScene scene)
    {
        var (cube, truth) = StampSimulator.Run(scene, threads: 1);
        int[] rows = [.. Enumerable.Range(0, truth.Length)];
        var (rates, frames) = FrameStack.Of(cube, rows, MedianImage.Of(cube, rows), scene.Noise);
        var stack = new StackedImage(cube.Shape, rates, frames, scene.Noise, scene.Prf, scene.PositionOf(scene.Target), StrapColumns.Gains(cube, rows, rates));
        return new(scene, new(cube, rows, Array.ConvertAll(truth, frame => frame.Days), scene.CadenceDays), truth, stack);
    }

    /// <summary>The stars of the stacked image, given only where the target is.</summary>
    public SceneFit Detect() => SceneFit.Detect(Stack, [new("target", Stack.Centre, null)]);
}
