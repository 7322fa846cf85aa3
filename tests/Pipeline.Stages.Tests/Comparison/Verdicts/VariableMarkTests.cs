using Photometry.Core.Simulation;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;
using Xunit.Abstractions;

namespace Pipeline.Stages.Tests.Comparison.Verdicts;

public class VariableMarkTests(ITestOutputHelper output)
{
    // The figures in docs/comparison.md are from a count of 300, which takes minutes.
    [Theory]
    [InlineData(false, 8)]
    [InlineData(true, 8)]
    public void SteadyTarget_AmongSystematics_IsSeldomCalledVariable(bool besideBinary, int count)
    {
        var marks = Enumerable.Range(0, count).AsParallel().Select(seed =>
        {
            var random = new Random(seed);
            var crowd = SceneRuns.Crowd(seed, nearest: 1.5);
            var binary = new SimulatedStar(100 * Math.Pow(30, random.NextDouble()), 1.5 + (2 * random.NextDouble()), 0, new Transit(0.6, 0.14, 0.5, 1.7));
            var scene = crowd with
            {
                Prf = SimulatedOptics.Prf(0.4 + (0.2 * random.NextDouble()), 0.4 + (0.2 * random.NextDouble())),
                Target = new(300 * Math.Pow(300, random.NextDouble()), random.NextDouble() - 0.5, random.NextDouble() - 0.5),
                Neighbours = besideBinary ? [.. crowd.Neighbours, binary] : crowd.Neighbours,
                Pointing = new(0.01 * random.NextDouble(), 0.4 * (random.NextDouble() - 0.5), 0.4 * (random.NextDouble() - 0.5)),
                Recovery = new(0.8, 0.03 * random.NextDouble(), 0.2 * random.NextDouble(), -0.1),
                FocusLoss = 0.3 * random.NextDouble(),
                Sky = new(120, SlopeX: 0.004, ScatteredLight: days => 400 * Math.Exp(-days / 0.4)),
                FlatFieldError = 0.005,
                CosmicRaysPerFrame = 0.05,
            };
            var result = SimulatedPixels.Of(scene).Fit(prf: PipelineRuns.Prf);
            return (Curves: StarVerdict.Of(result.Scatter, null).IsVariable, Pixels: result.Fit.Stars[0].Variable);
        }).ToList();

        output.WriteLine($"Of {count}, the curves mark {marks.Count(mark => mark.Curves)} and the pixels {marks.Count(mark => mark.Pixels)}.");
        Assert.InRange(marks.Count(mark => mark.Curves || mark.Pixels), 0, 0.05 * count);
    }
}
