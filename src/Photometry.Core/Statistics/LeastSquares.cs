using Photometry.Core.Algebra;

namespace Photometry.Core.Statistics;

/// <summary>The fit of a few templates to data with white noise of variance 1. A template that repeats those before it gets 0.</summary>
internal sealed class LeastSquares
{
    private readonly double[][] templates;
    private readonly NormalEquations equations;

    public LeastSquares(double[][] templates)
    {
        this.templates = templates;
        equations = new(templates.Length);
        for (var row = 0; row < templates.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                equations[row, column] = Elementwise.Dot(templates[row], templates[column]);
            }
        }

        IsDetermined = equations.Factor() == templates.Length;
    }

    /// <summary>Whether no template repeats the others.</summary>
    public bool IsDetermined { get; }

    /// <summary>Each template's coefficient.</summary>
    public double[] Solve(double[] data)
    {
        var solution = Projections(data);
        equations.Solve(solution);
        return solution;
    }

    public double ChiSquare(double[] data) => Elementwise.Dot(data, data) - Elementwise.Dot(Solve(data), Projections(data));

    /// <summary>A coefficient's variance, with the others free.</summary>
    public double Variance(int template)
    {
        var column = new double[templates.Length];
        column[template] = 1;
        equations.Solve(column);
        return column[template];
    }

    private double[] Projections(double[] data) => Array.ConvertAll(templates, template => Elementwise.Dot(template, data));
}
