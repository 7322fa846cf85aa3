using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Photometry.Core.Algebra;

namespace Photometry.Core.Tests.Algebra;

public class RowMatrixTests
{
    private static readonly Gen<(int Rows, int Columns, int Seed)> Sizes = Gen.Select(Gen.Int[1, 45], Gen.Int[1, 70], Gen.Int);

    [Fact]
    public void Products_WithAVector_MatchMathNet() => Sizes.Check(
        size =>
        {
            var expected = Matrix<double>.Build.Random(size.Rows, size.Columns, size.Seed);
            var (across, down) = (Vector<double>.Build.Random(size.Columns, 1), Vector<double>.Build.Random(size.Rows, 2));
            var matrix = Copy(expected);
            double[] dots = new double[size.Rows], sum = Padded(across);

            matrix.Project(Padded(across), dots);
            matrix.Accumulate([.. down], sum);

            AssertClose(expected * across, dots);
            AssertClose(across + (down * expected), sum);
        },
        cases: 60);

    [Fact]
    public void Products_OfTwoMatrices_MatchMathNet() => Sizes.Check(
        size =>
        {
            var (images, factors) = (Matrix<double>.Build.Random(size.Rows, size.Columns, size.Seed), Matrix<double>.Build.Random(size.Rows, size.Rows, 4));
            RowMatrix matrix = Copy(images), sums = Copy(images), outer = new(size.Columns, size.Columns);

            matrix.AccumulateAll(Copy(factors), sums);
            matrix.AddOuterProducts(size.Rows, outer);

            AssertClose(images + (factors * images), sums);
            AssertClose(images.TransposeThisAndMultiply(images), outer, upperOnly: true);
        },
        cases: 40);

    [Fact]
    public void SingleMatrix_Products_MatchMathNetToSinglePrecision() => Gen.Select(Gen.Int[1, 45], Gen.Int[1, 230], Gen.Int).Check(
        size =>
        {
            var (rows, columns, seed) = size;
            var (expected, across, down) = (Matrix<double>.Build.Random(rows, columns, seed), Vector<double>.Build.Random(columns, 1), Vector<double>.Build.Random(rows, 2));
            SingleMatrix matrix = new(rows, columns), image = new(1, columns);
            Assert.All(Enumerable.Range(0, rows), row => matrix.Set(row, Padded(expected.Row(row))));
            image.Set(0, Padded(across));
            var (dots, combined) = (new float[rows], Padded(across));

            matrix.Project(image[0], dots);
            matrix.Combine([.. down.Select(factor => (float)factor)], image[0]);
            image.Get(0, combined);

            Assert.Equal(expected * across, dots.Select(dot => (double)dot), (a, b) => Math.Abs(a - b) < 1e-4);
            Assert.Equal(Padded(down * expected), combined, (a, b) => Math.Abs(a - b) < 1e-4);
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
                Copy(root).Gram(size.Rows, gram);
                double[] white = Padded(vector), solution = Padded(vector);

                Assert.True(factor.TryFactor(gram, size.Rows));
                factor.Whiten(Padded(vector), white);
                factor.Solve(Padded(vector), solution);
                factor.Invert(inverse);

                AssertClose(expected.Cholesky().Factor.Solve(vector), white);
                AssertClose(expected.Solve(vector), solution);
                AssertClose(expected.Inverse(), inverse);
                Assert.Equal(expected.Inverse()[0, 0], factor.InverseDiagonal(0), 1e-8);
                Assert.Equal(expected.Cholesky().DeterminantLn, factor.LogDeterminant, 1e-8);
            },
            cases: 40);
    }

    [Fact]
    public void InverseFactor_SingularMatrix_SaysSo() =>
        Assert.False(new InverseFactor(2).TryFactor(Copy(Matrix<double>.Build.DenseOfArray(new[,] { { 1.0, 2 }, { 2, 4 } })), 2));

    [Fact]
    public void Project_VectorThatDoesNotFit_IsRefused() =>
        Assert.Throws<ArgumentException>(() => new RowMatrix(2, 8).Project(new double[16], new double[2]));

    private static RowMatrix Copy(Matrix<double> source)
    {
        var matrix = new RowMatrix(source.RowCount, source.ColumnCount);
        for (var row = 0; row < source.RowCount; row++)
        {
            source.Row(row).ToArray().CopyTo(matrix[row]);
        }

        return matrix;
    }

    private static double[] Padded(Vector<double> vector) => [.. vector, .. new double[RowMatrix.Padded(vector.Count) - vector.Count]];

    private static void AssertClose(Matrix<double> expected, RowMatrix actual, bool upperOnly = false) => Assert.All(
        expected.EnumerateIndexed().Where(entry => !upperOnly || entry.Item2 >= entry.Item1), entry => Assert.Equal(entry.Item3, actual[entry.Item1][entry.Item2], 1e-8));

    private static void AssertClose(Vector<double> expected, double[] actual) =>
        Assert.All(Enumerable.Range(0, expected.Count), i => Assert.Equal(expected[i], actual[i], 1e-8));
}
