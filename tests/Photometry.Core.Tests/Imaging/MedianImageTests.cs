using Photometry.Core.Imaging;

namespace Photometry.Core.Tests.Imaging;

public class MedianImageTests
{
    [Fact]
    public void Of_UsesOnlyTheGivenRowsAndFinitePixels()
    {
        var cube = new PixelCube(new(3, 1), 4, new[] { 1, 5, float.NaN, 900, 900, 900, 2, float.NaN, float.NaN, 9, 6, float.NaN });

        Assert.Equal([2, 5.5, double.NaN], MedianImage.Of(cube, [0, 2, 3]));
    }

    [Fact]
    public void Of_LongSeriesWithThePeriodOfTheSampling_IsNotAliased()
    {
        int[] rows = [.. Enumerable.Range(0, 9 * MedianImage.MaxFrames)];
        var cube = new PixelCube(new(1, 1), rows.Length, rows.Select(row => (float)(row % 9)).ToArray());

        Assert.Equal([4], MedianImage.Of(cube, rows));
    }
}
