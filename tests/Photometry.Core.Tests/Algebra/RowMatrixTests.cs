using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.Tests.Algebra;

public class RowMatrixTests
{
    private static readonly Gen<(int Rows, int Columns, int Seed)> Sizes = Gen.Select(Gen.Int[1, 45], Gen.Int[1, 70], Gen.Int);

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Products_AtEachVectorWidth_MatchMathNet(int bits) => Sizes.Check(
        size =>
        {
            var expected = Matrix<double>.Build.Random(size.Rows, size.Columns, size.Seed);
            var (across, down) = (Vector<double>.Build.Random(size.Columns, 1), Vector<double>.Build.Random(size.Rows, 2));
            var matrix = Copy(expected, (VectorWidth)bits);
            double[] dots = new double[size.Rows], sum = Padded(across);

            matrix.Project(Padded(across), dots);
            matrix.Accumulate([.. down], sum);

            AssertClose(expected * across, dots);
            AssertClose(across + (down * expected), sum);
        },
        cases: 60);

    [Fact]
    public void InverseFactor_UsedForSeveralSizes_MatchesMathNet()
    {
        var factor = new InverseFactor(45);
        Sizes.Check(
            size =>
            {
                var root = Matrix<double>.Build.Random(size.Rows, size.Rows + size.Columns, size.Seed);
                var (expected, vector) = (root * root.Transpose(), Vector<double>.Build.Random(size.Rows, 3));
                RowMatrix gram = new(size.Rows, size.Rows), inverse = new(size.Rows, size.Rows);
                Copy(root, Processor.Width).Gram(size.Rows, gram);
                double[] white = Padded(vector), solution = Padded(vector);

                Assert.True(factor.TryFactor(gram, size.Rows));
                factor.Whiten(Padded(vector), white);
                factor.Solve(Padded(vector), solution);
                factor.Invert(inverse);

                AssertClose(expected.Cholesky().Factor.Solve(vector), white);
                AssertClose(expected.Solve(vector), solution);
                AssertClose(expected.Inverse().Row(size.Rows / 2), inverse[size.Rows / 2].ToArray());
                Assert.Equal(expected.Inverse()[0, 0], factor.InverseDiagonal(0), 1e-8);
                Assert.Equal(expected.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-8);
            },
            cases: 40);
    }

    [Fact]
    public void InverseFactor_SingularMatrix_SaysSo() =>
        Assert.False(new InverseFactor(2).TryFactor(Copy(Matrix<double>.Build.DenseOfArray(new[,] { { 1.0, 2 }, { 2, 4 } }), Processor.Width), 2));

    [Fact]
    public void Project_VectorThatDoesNotFit_IsRefused() =>
        Assert.Throws<ArgumentException>(() => new RowMatrix(2, 8).Project(new double[16], new double[2]));

    private static RowMatrix Copy(Matrix<double> source, VectorWidth width)
    {
        var matrix = new RowMatrix(source.RowCount, source.ColumnCount, width);
        for (var row = 0; row < source.RowCount; row++)
        {
            source.Row(row).ToArray().CopyTo(matrix[row]);
        }

        return matrix;
    }

    private static double[] Padded(Vector<double> vector) => [.. vector, .. new double[RowMatrix.Padded(vector.Count) - vector.Count]];

    private static void AssertClose(Vector<double> expected, double[] actual) =>
        Assert.All(Enumerable.Range(0, expected.Count), i => Assert.Equal(expected[i], actual[i], 1e-8));
}
