using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Tests.Statistics;

public class NormalEquationsTests
{
    [Fact]
    public void Solve_RandomProblem_MatchesQr() =>
        Gen.Select(Gen.Int[1, 8], Gen.Int).Check(draw =>
        {
            var (size, seed) = draw;
            var (design, data) = (Matrix<double>.Build.Random(30, size, seed), Vector<double>.Build.Random(30, seed ^ 1));
            var equations = new NormalEquations(size);
            foreach (var row in design.EnumerateRows())
            {
                equations.Add(row.ToArray(), 1);
            }

            var solution = design.TransposeThisAndMultiply(data).ToArray();
            Assert.Equal(size, equations.Factor());
            equations.Solve(solution);

            Assert.All(design.QR().Solve(data).Zip(solution), pair => Assert.Equal(pair.First, pair.Second, 1e-10));
        }, 50);

    [Fact]
    public void Solve_ARepeatedUnknown_IsZeroAndTheRestAreFitted()
    {
        var equations = new NormalEquations(3);
        equations.Add([1, 2, 0], 1);
        equations.Add([1, 2, 1], 1);

        // The data are 3 and 5.
        double[] solution = [8, 16, 5];
        Assert.Equal(1, equations.Factor());
        equations.Solve(solution);

        Assert.Equal([3, 0, 2], solution);
    }
}
