using Pipeline.Stages.Cadences;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Sectors;

namespace Pipeline.Stages.Tests.Output.Sectors;

/// <summary>Results of one star with chosen times and fluxes.</summary>
internal static class SectorResults
{
    private static readonly TargetResult Fitted = PipelineRuns.Run(PipelineRuns.Star with { Cadences = 20 });

    /// <summary>A steady star with an error of 1%. Its flux as fitted is twice the corrected one, and its own times are 0.0005 days after the file's.</summary>
    public static TargetResult Steady(int sector, double start, int rows, double seconds = 1800, double flux = 1000)
    {
        double[] Filled(double value) => [.. Enumerable.Repeat(value, rows)];
        double[] times = [.. Enumerable.Range(0, rows).Select(row => start + (row * seconds / 86_400))];
        return Fitted with
        {
            Identity = Fitted.Identity with { Sector = new(sector) },
            CadenceDays = seconds / 86_400,
            Time = Array.ConvertAll(times, time => time - 0.0005),
            TimeStar = times,
            CadenceNumber = Enumerable.Range(0, rows).ToArray(),
            Quality = new int[rows],
            Flags = new FitFlags[rows],
            Fit = Fitted.Fit with { Curve = Fitted.Fit.Curve with { Flux = Filled(2 * flux), FluxError = Filled(10) } },
            Corrected = new(Filled(flux), Filled(0.01 * Math.Abs(flux)), new CorrectionScores(1, 1, flux)),
            Flat = new(Filled(1.5), Filled(0.1), Filled(1)) { CorrectedFlux = Filled(1), CorrectedFluxError = Filled(0.01) },
            Figures = Fitted.Figures with { Flux = 2 * flux, FluxError = 10 },
        };
    }

    /// <summary>The result with its corrected flux passed through a function of row and flux.</summary>
    public static TargetResult WithFlux(this TargetResult result, Func<int, double, double> change) =>
        result with { Corrected = result.Corrected! with { Flux = result.Corrected.Flux.ToArray().Select((flux, row) => change(row, flux)).ToArray() } };

    /// <summary>Joins results named "r0", "r1" and so on, of which each is noisier than the one before.</summary>
    public static JoinedCurve Join(params TargetResult[] results) => Join(results, Sources(results));

    public static JoinedCurve Join(TargetResult[] results, IEnumerable<JoinSource> sources) =>
        SectorJoiner.Join(sources, source => results[int.Parse(source.Name[1..], provider: null)]);

    public static List<JoinSource> Sources(TargetResult[] results) =>
        [.. results.Select((result, i) => new JoinSource($"r{i}", result.Identity, 86_400 * result.CadenceDays, 0.001 * (i + 1), null))];
}
