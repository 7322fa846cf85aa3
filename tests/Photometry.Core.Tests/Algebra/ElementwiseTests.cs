using CsCheck;
using Photometry.Core.Algebra;

namespace Photometry.Core.Tests.Algebra;

public class ElementwiseTests
{
    // Small whole numbers, so that every sum is exact.
    private static readonly Gen<(double[] A, double[] B)> Pairs =
        Gen.Int[0, 40].SelectMany(length => Gen.Select(Numbers(length), Numbers(length)));

    [Fact]
    public void EveryOperation_OnAnyLength_ReachesTheLastValue() => Pairs.Check(pair =>
    {
        var (a, b) = pair;

        Assert.Equal(a.Sum(), Elementwise.Sum(a));
        Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Elementwise.Dot(a, b));
        Assert.Equal(a.Zip(b).Any(both => both.First * both.Second > 60), Elementwise.AnyAbove(a, b, 60));
        AssertGives((x, y) => x + y, result => Elementwise.Add(a, b, result));
        AssertGives((x, y) => x * y, result => Elementwise.Multiply(a, b, result));
        AssertGives((x, y) => x / y, result => Elementwise.Divide(a, b, result));
        AssertGives((x, y) => 1 + (x * y), result => Elementwise.MultiplyAdd(a, b, result));
        AssertGives((x, _) => 3 * x, result => Elementwise.Scale(a, 3, result));
        AssertGives((x, _) => 1 + (3 * x), result => Elementwise.AddScaled(a, 3, result));
        AssertGives((x, y) => 1 + (3 * (x - y)), result => Elementwise.AddScaledDifference(a, b, 3, result));
        AssertGives((x, y) => 1 + Math.Min(x, y), result => Elementwise.AddCapped(a, b, result));

        void AssertGives(Func<double, double, double> expected, Action<double[]> operation)
        {
            var result = Array.ConvertAll(a, _ => 1.0);
            operation(result);
            Assert.Equal(a.Zip(b, expected), result);
        }
    });

    [Fact]
    public void ArgumentThatIsTooShort_IsRefused()
    {
        Assert.Throws<ArgumentException>(() => Elementwise.Dot(new double[16], new double[15]));
        Assert.Throws<ArgumentException>(() => Elementwise.Multiply(new float[32], new float[16], new float[32]));
    }

    private static Gen<double[]> Numbers(int length) => Gen.Int[1, 9].Select(number => (double)number).Array[length];
}
