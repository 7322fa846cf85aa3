using CsCheck;
using Photometry.Core.Deblending;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Deblending;

public class MeanFluxModelTests
{
    private static readonly StampScene Short = SimulatedStamp.Usual with { Cadences = 20, Shape = new(8, 8) };

    // A faint companion passes for the PRF's error and a bright one does not. Bisection between the two would close in on any jump.
    [Theory]
    [InlineData(1.2)]
    [InlineData(1.8)]
    public void CompanionThatGrowsFromNothing_NeverMakesTheFluxJump(double distance)
    {
        var stack = SimulatedStamp.Of(Short with { Neighbours = [new(400, -3, 2), new(150, 2, 3)] }).Stack;
        var companion = stack.Starlight([new(stack.Centre.Offset(distance, 0), 1)], stack.Prf);

        double[] rates = [0, 300, 600, 900, 1200, 1500, 1800];
        var fluxes = Array.ConvertAll(rates, FluxWith);

        var fall = Enumerable.Range(1, rates.Length - 1).MaxBy(i => fluxes[i - 1] - fluxes[i]);
        var (low, high) = ((Rate: rates[fall - 1], Flux: fluxes[fall - 1]), (Rate: rates[fall], Flux: fluxes[fall]));
        while (high.Rate - low.Rate > 0.05)
        {
            var middle = (Rate: (low.Rate + high.Rate) / 2, Flux: FluxWith((low.Rate + high.Rate) / 2));
            (low, high) = low.Flux - middle.Flux > middle.Flux - high.Flux ? (low, middle) : (middle, high);
        }

        Assert.Equal(low.Flux, high.Flux, 1.0);
        Assert.Equal(1, fluxes[^1] / Short.Target.Rate, 0.01);

        double FluxWith(double rate) => Fit(stack with { Rates = stack.Rates.ToArray().Zip(companion, (own, share) => own + (rate * share)).ToArray() }).Flux;
    }

    [Fact]
    public void StarAmongOthers_IsWithinThreeErrorsOfItsFlux() =>
        Gen.Select(Gen.Double[2, 5], Gen.Select(Gen.Double[1.5, 4], Gen.Double[2, 6], Gen.Double[0, Math.Tau]).Array[0, 8]).Check(
            draw =>
            {
                var rate = Math.Pow(10, draw.Item1);
                var neighbours = draw.Item2.Select(star =>
                    new SimulatedStar(Math.Pow(10, star.Item1), star.Item2 * Math.Cos(star.Item3), star.Item2 * Math.Sin(star.Item3)));

                var mean = Fit(SimulatedStamp.Of(Short with { Target = new(rate), Neighbours = [.. neighbours] }).Stack);

                Assert.Equal(rate, mean.Flux, 3 * mean.Error);
            },
            cases: 40);

    [Fact]
    public void HotPixelBesideTheStar_IsNotItsLight() =>
        Assert.Equal(1, Fit(SimulatedStamp.Of(Short with { HotPixels = [new(5, 4, 400)] }).Stack).Flux / Short.Target.Rate, 0.01);

    [Fact]
    public void WrongPrf_IsCorrectedFromABrightStarInAClearField()
    {
        var stack = SimulatedStamp.Of(Short with { Prf = SimulatedOptics.Prf(0.9, 0.9) }).Stack with { Prf = SimulatedOptics.Prf(0.1, 0.1) };

        var (mean, prf, size) = MeanFluxModel.Fit(stack, [new("target", stack.Centre, null)])!.Value;

        Assert.Equal(1, mean.Flux / Short.Target.Rate, 0.03);
        Assert.InRange(size, 0.25, 1);
        Assert.InRange(Peak(prf) / Peak(SimulatedOptics.Prf(0.9, 0.9)), 0.9, 1.1);

        double Peak(Core.Prf.IPixelResponse response) => stack.Starlight([new(stack.Centre, 1)], response).Max();
    }

    private static MeanFluxEstimate Fit(StackedImage stack) => MeanFluxModel.Fit(stack, [new("target", stack.Centre, null)])!.Value.Flux;
}
