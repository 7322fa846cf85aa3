using System.Text.Json;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Host.StudyCases;
using Pipeline.Stages.Studies.Sweeps;

namespace Pipeline.Host.Commands.Bounds;

/// <summary>All that <c>bounds</c> found of one star.</summary>
/// <param name="Star">The star and its Cramér-Rao bound.</param>
/// <param name="WithPosition">The least covariance with the position fitted too, if that was asked for.</param>
/// <param name="Run">The trials behind <paramref name="Estimators"/>, if any.</param>
/// <param name="Estimators">Empty without trials.</param>
/// <param name="Sweep">Null unless asked for.</param>
internal sealed record BoundsResult(StudyCase Star, double[,]? WithPosition, MonteCarlo? Run, IReadOnlyList<BoundedEstimator> Estimators, ApertureSweep? Sweep)
    : ICaseResult
{
    private IEnumerable<BoundedEstimator> Swept => Sweep?.Points.SelectMany(point => point.Estimators) ?? [];

    private IEnumerable<(string Name, double Sigma)> PositionSigmas =>
        Enumerable.Range(0, WithPosition!.GetLength(0)).Select(j => (BoundedEstimator.ParameterNames[j], Math.Sqrt(WithPosition[j, j])));

    /// <summary>What the verdicts alone do not say, for each estimator once.</summary>
    public IEnumerable<string> Warnings => Estimators.Concat(Swept).Select(estimator => estimator switch
    {
        { Bounds.UndefinedTrials: > 0 } =>
            $"in some trials the cost of {estimator.Name} had no smooth minimum, as happens with very few counts or a very faint star. "
            + "Where so, its bounds are not guaranteed.",
        { Measured.FailedTrials: > 0 } => $"{estimator.Name} gave no estimate in some trials, and fails for that.",
        _ => null,
    }).OfType<string>().Distinct();

    public void WriteText(TextWriter output)
    {
        CaseReport.WriteText(output, Star);
        if (WithPosition is not null)
        {
            output.WriteLine($"  with position fitted  {string.Join(", ", PositionSigmas.Select((p, j) => $"{p.Name} {p.Sigma:F4} {(j < 2 ? "e-" : "px")}"))}");
        }

        if (Run is not null)
        {
            output.WriteLine();
            output.WriteLine(
                $"Bounds and measurements from {Run.Trials} trials each, seed {Run.Seed}, in e- or px. Excess is the variance less the nominal one.");
            var table = new AlignedTable("estimator", "parameter", "bias>", "+/->", "bound>", "nominal variance>", "excess>", "+/->", "bound>", "verdict");
            foreach (var estimator in Estimators)
            {
                foreach (var (name, bound, found) in BoundedEstimator.ParameterNames.Zip(estimator.Bounds.Parameters, estimator.Measured.Parameters))
                {
                    var excess = found.Variance - bound.NominalVariance;
                    double[] figures = [found.Bias, found.BiasError, bound.BiasBound, bound.NominalVariance, excess, found.VarianceError, bound.HalfWidth];
                    table.Add([estimator.Name, name, .. figures.Select(AlignedTable.Figure), Word(estimator.Measured.Verdict)]);
                }
            }

            table.Write(output);
        }

        if (Sweep is not null)
        {
            var verdicts = Swept.CountBy(estimator => estimator.Measured.Verdict).Select(count => $"{count.Value} {Word(count.Key)}");
            output.WriteLine($"SWLS and ML in {Sweep.Points.Count} apertures: {string.Join(", ", verdicts)}");
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        CaseReport.WriteJson(json, Star);
        if (WithPosition is not null)
        {
            json.WriteObject("crlb_with_position", () => json.WriteNumbers([.. PositionSigmas.Select(p => ($"sigma_{p.Name}", p.Sigma))]));
        }

        if (Run is not null)
        {
            json.WriteRun(Run);
            json.WriteObject("estimators", () =>
            {
                foreach (var estimator in Estimators)
                {
                    json.WriteObject(estimator.Name, () => WriteJson(json, estimator));
                }
            });
        }

        if (Sweep is not null)
        {
            var counts = Enum.GetValues<Verdict>().Select(verdict => (Word(verdict), (double)Swept.Count(e => e.Measured.Verdict == verdict)));
            json.WriteObject("sweep", () => json.WriteNumbers([("apertures", Sweep.Points.Count), .. counts]));
        }
    }

    private static void WriteJson(Utf8JsonWriter json, BoundedEstimator estimator)
    {
        json.WriteString("verdict", Word(estimator.Measured.Verdict));
        json.WriteNumbers(("undefined_trials", estimator.Bounds.UndefinedTrials), ("failed_trials", estimator.Measured.FailedTrials));
        foreach (var (name, bound, found) in BoundedEstimator.ParameterNames.Zip(estimator.Bounds.Parameters, estimator.Measured.Parameters))
        {
            json.WriteObject(name, () =>
            {
                json.WriteNumbers(
                    ("bias", found.Bias), ("bias_error", found.BiasError), ("bias_bound", bound.BiasBound), ("bias_bound_error", bound.BiasBoundError));
                json.WriteBoolean("bias_within", found.BiasIsWithin);
                json.WriteNumbers(
                    ("variance", found.Variance), ("variance_error", found.VarianceError), ("nominal_variance", bound.NominalVariance),
                    ("half_width", bound.HalfWidth), ("half_width_error", bound.HalfWidthError));
                json.WriteBoolean("variance_within", found.VarianceIsWithin);
            });
        }
    }

    private static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();
}
