using Photometry.Core.Simulation;
using Photometry.Core.Smoothing;

namespace Photometry.Core.Tests.Smoothing;

public class AutoregressionTests
{
    [Fact]
    public void Fit_SecondOrderProcessWithGaps_FindsItsCoefficients()
    {
        var random = new RandomStream(1, 0);
        var series = new double[20_003];
        for (var i = 2; i < series.Length; i++)
        {
            series[i] = (1.2 * series[i - 1]) - (0.5 * series[i - 2]) + random.NextNormal();
        }

        double[] gapped = [.. series.Select((value, i) => i % 50 == 7 ? double.NaN : value)], filter = new double[4], residuals = new double[series.Length];
        Autoregression.Fit(gapped, filter, residuals);

        Assert.All(filter.Zip([1, -1.2, 0.5, 0]), pair => Assert.Equal(pair.Second, pair.First, 0.03));
        Assert.All(residuals[..3], residual => Assert.Equal(double.NaN, residual));
        Assert.All(Enumerable.Range(3, 200), i => Assert.Equal(filter.Select((tap, k) => tap * gapped[i - k]).Sum(), residuals[i], 1e-9));
    }
}
