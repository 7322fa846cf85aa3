using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Tests.Statistics;

public class PrincipalComponentsTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void PatternsAboveTheNoise_AreThoseOfTheSvd_AndNoiseGivesNone(int patterns)
    {
        var normal = new Normal(0, 1, new Random(patterns));
        var matrix = Matrix<double>.Build.Random(60, 35, normal);
        for (var i = 0; i < patterns; i++)
        {
            matrix += Math.Pow(3, i + 1) * Vector<double>.Build.Random(60, normal).OuterProduct(Vector<double>.Build.Random(35, normal));
        }

        var samples = new RowMatrix(60, 35);
        for (var row = 0; row < samples.Rows; row++)
        {
            matrix.Row(row).ToArray().CopyTo(samples[row]);
        }

        var components = PrincipalComponents.Of(samples, 1.2 * PrincipalComponents.NoiseEdge(60, 35), most: 8);

        var svd = matrix.Svd();
        Assert.Equal(patterns, components.Count);
        Assert.All(components, (component, i) =>
        {
            Assert.Equal(1, Math.Sqrt(component.Squares) / svd.S[i], 1e-4);
            Assert.Equal(1, Math.Abs(Elementwise.Dot(svd.VT.Row(i).ToArray(), component.Direction)), 1e-4);
        });
    }

    [Fact]
    public void RowsOfZeros_HaveNoComponent() => Assert.Empty(PrincipalComponents.Of(new(5, 9), 0, most: 3));
}
