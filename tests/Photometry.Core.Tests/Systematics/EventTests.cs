using CsCheck;
using MathNet.Numerics.Distributions;
using Photometry.Core.Algebra;
using Photometry.Core.Systematics;

namespace Photometry.Core.Tests.Systematics;

public class EventTests
{
    private const int Count = 600;

    [Fact]
    public void Transit_OnARampOfASpottedStar_LosesItsWeight_AndLittleElseDoes() =>
        Gen.Select(Gen.Int[10, 500], Gen.Int[3, 30], Gen.Double[-200, 200], Gen.Int).Check(
            given =>
            {
                var (first, length, ramp, seed) = given;
                var bins = Noisy(seed, bin => (ramp * Math.Exp(-bin / 40.0)) + (30 * Math.Sin(bin / 25.0)) - (bin >= first && bin < first + length ? 12 : 0));

                var weights = SharpEvents.Weights(bins, bins.Shown, noise: 1);

                Assert.All(weights[first..(first + length)], weight => Assert.InRange(weight, 0, 0.02));
                Assert.InRange(weights.Count(weight => weight < 0.5), length, length + 40);
            },
            cases: 40);

    [Fact]
    public void DeepEclipses_AreFoundWhole_UnlessTheInstrumentCouldCauseThem() =>
        Gen.Select(Gen.Int[60, 200], Gen.Int).Check(
            given =>
            {
                var (period, seed) = given;
                var bins = Noisy(seed, bin => -200 * Math.Max(1 - (Math.Abs((bin % period) - 30) / 8.0), 0));
                var (calm, wild) = (new RowMatrix(1, Count), new RowMatrix(1, Count));
                wild[0][..Count].Fill(100);

                var eclipsed = DeepEclipses.Find(bins, calm);

                var inWholeEclipses = Enumerable.Range(0, Count).Where(bin => Math.Abs((bin % period) - 30) < 8 && bin - (bin % period) + 45 < Count);
                Assert.All(inWholeEclipses, bin => Assert.True(eclipsed[bin]));
                Assert.InRange(eclipsed.Count(inside => inside), 15, 25 * (1 + (Count / period)));
                Assert.DoesNotContain(true, DeepEclipses.Find(bins, wild));
            },
            cases: 40);

    [Fact]
    public void PixelStep_IsFoundAmongJitter_AndOnlyIfThereIsOne() =>
        Gen.Select(Gen.Int[0, 15], Gen.Int[20, 580], Gen.Int[0, 2].Select(kind => ((double[])[0, -12, 30])[kind]), Gen.Int).Check(
            given =>
            {
                var (pixel, first, height, seed) = given;
                var (bins, random) = (Noisy(seed, bin => 500 * Math.Sin(bin / 9.0)), new Random(~seed));
                double[] target = [.. Enumerable.Range(0, 16).Select(i => Math.Exp(-(Math.Pow((i % 4) - 1.5, 2) + Math.Pow((i / 4) - 1.5, 2)) / 3) / 8)];
                for (var bin = 0; bin < Count; bin++)
                {
                    var shift = Normal.Sample(random, 0, 100);
                    for (var i = 0; i < 16; i++)
                    {
                        var light = target[i] * (bins.Flux[bin] + (shift * ((i % 4) - 1.5))) + (i == pixel && bin >= first ? height : 0);
                        bins.Images[bin][i] = (float)Normal.Sample(random, light, 1);
                    }
                }

                var step = PixelStep.Find(bins, [.. target.Select(_ => 1.0)], [target]);

                Assert.Equal(height == 0 ? null : pixel, step?.Pixel);
                Assert.Equal(bins.Days[first], step?.Day ?? bins.Days[first], 0.1);
            },
            cases: 40);

    private static TimeBins Noisy(int seed, Func<int, double> flux)
    {
        var random = new Random(seed);
        int[] cells = [.. Enumerable.Range(0, Count)];
        var weights = Array.ConvertAll(cells, _ => 1.0);
        var noisy = Array.ConvertAll(cells, cell => Normal.Sample(random, flux(cell), 1));
        return new(new(Count, 16), cells, Array.ConvertAll(cells, cell => cell / 48.0), noisy, weights, weights);
    }
}
