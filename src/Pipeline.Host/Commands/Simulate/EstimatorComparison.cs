using System.Text.Json;
using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Host.StudyCases;

namespace Pipeline.Host.Commands.Simulate;

/// <summary>The plain means and scatters of every estimator on the same simulated frames of one star.</summary>
internal sealed record EstimatorComparison(StudyCase Star, MonteCarlo Run, IReadOnlyList<(string Name, SampleMoments Flux, SampleMoments Background)> Rows)
    : ICaseResult
{
    /// <summary>The sequential scheme is left out where the stamp has no room for a ring of sky around the aperture.</summary>
    public static EstimatorComparison Of(StudyCase star, MonteCarlo run, CliContext context)
    {
        var pixels = star.Pixels;
        var aperture = star.Source.Aperture(star.ApertureWidth);
        var rim = star.Source.Rim(StudyCase.RimDepth(star.Source));
        List<(string Name, Estimator Estimate)> estimators =
        [
            ("ls", LinearEstimator.LeastSquares(pixels.Shares).TryEstimate),
            ("oracle_wls", LinearEstimator.Oracle(pixels).TryEstimate),
            ("swls", Estimators.Swls(pixels.Shares)),
            ("ml", Estimators.MaximumLikelihood(pixels.Shares)),
        ];
        if (aperture.Intersect(rim).Any())
        {
            context.ReportWarning(
                $"{star.Name}: the aperture reaches the stamp's ring of sky pixels, so the sequential scheme is left out. Lower --aperture or raise --pixels.");
        }
        else
        {
            estimators.Insert(0, ("sequential", LinearEstimator.Sequential(pixels.Shares.Length, aperture, rim).TryEstimate));
        }

        var found = run.Compare(pixels, [.. estimators.Select(estimator => estimator.Estimate)]);
        var comparison =
            new EstimatorComparison(star, run, [.. estimators.Zip(found, (estimator, moments) => (estimator.Name, moments.Flux, moments.Background))]);
        foreach (var (name, flux, _) in comparison.Rows.Where(row => row.Flux.Count < run.Trials))
        {
            context.ReportWarning($"{star.Name}: {name} gave no estimate in {run.Trials - flux.Count} of {run.Trials} trials, which its figures leave out.");
        }

        return comparison;
    }

    public void WriteText(TextWriter output)
    {
        static string Fixed(double value, int decimals) => double.IsFinite(value) ? value.ToString($"F{decimals}", provider: null) : "-";
        CaseReport.WriteText(output, Star);
        output.WriteLine();
        output.WriteLine($"{Run.Trials} trials, seed {Run.Seed}, in e-. Each scatter is known to {100 / Math.Sqrt(2.0 * (Run.Trials - 1)):G2}% of itself.");
        var table =
            new AlignedTable("estimator", "mean flux>", "+/->", "bias %>", "scatter>", "mmag>", "/ bound>", "mean background>", "+/->", "scatter>", "/ bound>");
        foreach (var (name, flux, sky) in Rows)
        {
            table.Add(
                name,
                Fixed(flux.Mean, 3), Fixed(flux.MeanError, 3), Fixed(100 * ((flux.Mean / Star.Pixels.Flux) - 1), 3),
                Fixed(flux.Sigma, 3), Fixed(Millimagnitudes(flux), 3), Fixed(flux.Sigma / Star.Limit.SigmaFlux, 3),
                Fixed(sky.Mean, 4), Fixed(sky.MeanError, 4), Fixed(sky.Sigma, 3), Fixed(sky.Sigma / Star.Limit.SigmaBackground, 3));
        }

        table.Write(output);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        void Write(string name, SampleMoments moments, double truth, params (string, double)[] more) => json.WriteObject(name, () => json.WriteNumbers(
        [
            ("mean", moments.Mean), ("mean_error", moments.MeanError), ("bias", moments.Mean - truth),
            ("sigma", moments.Sigma), ("sigma_error", moments.SigmaError), .. more,
        ]));
        CaseReport.WriteJson(json, Star);
        json.WriteRun(Run);
        json.WriteObject("estimators", () =>
        {
            foreach (var (name, flux, sky) in Rows)
            {
                json.WriteObject(name, () =>
                {
                    json.WriteNumber("failed_trials", Run.Trials - flux.Count);
                    Write("flux", flux, Star.Pixels.Flux, ("sigma_mmag", Millimagnitudes(flux)));
                    Write("background", sky, Star.Pixels.Background);
                });
            }
        });
    }

    private double Millimagnitudes(SampleMoments flux) => 1000 * CramerRaoBound.ToMagnitudes(Star.Pixels.Flux, flux.Sigma);
}
