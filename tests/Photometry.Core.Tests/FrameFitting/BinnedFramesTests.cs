using CsCheck;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;

namespace Photometry.Core.Tests.FrameFitting;

public class BinnedFramesTests
{
    private static readonly DetectorNoise Noise = new(100, 100);

    [Fact]
    public void AnyGapsAndOutbursts_LeaveEachLevelAtMostHalfOfTheLast() =>
        Gen.Select(Gen.Int[1, 3000], Gen.Int[2, 200], Gen.Int[1, 200], Gen.Int[0, 3].Select(i => new[] { 1, 0, 1e-9, double.NaN }[i])).Check(draw =>
        {
            var (count, outburstEvery, gapEvery, step) = draw;
            int[] rows = [.. Enumerable.Range(0, count)];
            var days = Array.ConvertAll(rows, row => row + (50.0 * (row / gapEvery)));
            var inOutburst = Array.ConvertAll(rows, row => row % outburstEvery < outburstEvery / 2);

            using var binned = BinnedFrames.Of(new(new(new(2, 2), count, new float[4 * count]), rows, days, step, InOutburst: inOutburst), Noise);

            for (var level = binned; level is not null; count = level.Count, level = level.Coarser)
            {
                Assert.InRange(level.Count, 1, count / 2);
            }
        });

    [Fact]
    public void SteadyRise_IsInterpolatedExactly_AndASpikeIsLeftOut()
    {
        int[] rows = [.. Enumerable.Range(0, 160)];
        var rates = Array.ConvertAll(rows, row => row == 43 ? 1e5f : 1000 + (row / 4f));

        using var binned = BinnedFrames.Of(new(new(new(1, 1), rows.Length, rates), rows, Array.ConvertAll(rows, row => (double)row), 1), Noise)!;

        Assert.All(rows, row =>
        {
            var (left, right, share) = binned.PlaceOf(row);
            Assert.Equal(1000 + (row / 4.0), double.Lerp(binned.Image(left)[0], binned.Image(right)[0], share), 1e-3);
        });
    }
}
