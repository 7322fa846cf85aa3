using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting;

public class GoodnessOfFitTests
{
    // A live time that is wrong by a factor makes chi-square wrong by the same.
    [Theory]
    [InlineData("Isolated", 5, "--model scene")]
    [InlineData("Scene", 5, "--read-noise")]
    [InlineData("Isolated", 0.2, "too high")]
    [InlineData("Scene", 0.2, "too high")]
    [InlineData("Isolated", 1, null)]
    [InlineData("Scene", 1, null)]
    public void ChiSquareFarFromOne_IsNeverSilent(string model, double factor, string? words)
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 200 }).File;

        var result = Run(file with { Noise = new(factor * file.Noise.LiveSeconds, factor * file.Noise.ReadVariance) }, With(model));

        var said = result.Warnings.Select(warning => warning.Message).Where(message => message.Contains("chi-square", StringComparison.Ordinal)).ToList();
        Assert.Equal(words is null ? 0 : 1, said.Count);
        Assert.All(said, warning => Assert.Contains(words!, warning));
    }
}
