using Photometry.Core.Statistics;
using Photometry.Fits;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>
/// Joins the results of one star. Where several cover the same time, only one gives rows, so that no photon counts twice:
/// the one of the shortest cadence, which can be binned to any other, and among those the one of the lowest noise.
/// </summary>
internal sealed class SectorJoiner
{
    // Dividing by a median that is not this many of its standard errors above zero would give a curve of arbitrary scale.
    private const double LeastSignificance = 5;

    private readonly TimeCoverage coverage = new();
    private readonly Dictionary<Sampling, string> repeatNotes = [];

    private SectorJoiner()
    {
    }

    /// <summary>The outcome does not depend on the order of the sources.</summary>
    /// <param name="sources">The star's results, with different names.</param>
    /// <param name="read">Gives a result. One is held at a time, and one that only repeats another's exposures is not asked for.</param>
    public static JoinedCurve Join(IEnumerable<JoinSource> sources, Func<JoinSource, TargetResult> read)
    {
        var listed = sources
            .OrderBy(source => source.Identity.Sector?.Number ?? int.MaxValue)
            .ThenBy(source => source.Name, StringComparer.Ordinal)
            .ToList();
        var preferred = Enumerable.Range(0, listed.Count)
            .OrderBy(index => Math.Round(listed[index].CadenceSeconds))
            .ThenBy(index => listed[index].RelativeNoise > 0 ? listed[index].RelativeNoise : double.PositiveInfinity);
        var joiner = new SectorJoiner();
        var members = new JoinedMember[listed.Count];
        var parts = new JoinedRow[listed.Count][];
        foreach (var index in preferred)
        {
            (members[index], parts[index]) = joiner.Take(listed[index], index, read);
        }

        return new(members, new(parts));
    }

    private static JoinedMember Describe(JoinSource source, TargetResult result)
    {
        var settings = new FitsHeader();
        SettingsCards.Write(settings, result.Settings);
        return new(source)
        {
            HasCorrectedFlux = result.Corrected is not null,
            IsCorrected = result.Corrected is { } corrected && double.IsFinite(corrected.Scores.Size),
            HasStarTime = result.HasTimeStar,
            IsSaturated = result.Fit.Diagnostics.Saturated,
            IsBlended = result.Fit.Diagnostics.Blended,
            Warnings = result.Warnings,
            Signals = [.. result.DifferenceImages.Select(image => SectorSignal.Of(image, result))],
            Recipe = $"{result.Provenance.SoftwareVersion} {string.Join(' ', settings.Cards.Select(card => card.Value))}",
            Transits = result.Settings.Detrend.Transits,
        };
    }

    private static Timeline MeasuredCadences(TargetResult result, ReadOnlySpan<double> flux)
    {
        var time = result.TimeStar;
        var rows = new List<int>(flux.Length);
        for (var row = 0; row < flux.Length; row++)
        {
            if (double.IsFinite(flux[row]) && double.IsFinite(time.Span[row]))
            {
                rows.Add(row);
            }
        }

        return Timeline.Of(time, rows.ToArray(), result.CadenceDays);
    }

    private (JoinedMember Member, JoinedRow[] Rows) Take(JoinSource source, int index, Func<JoinSource, TargetResult> read)
    {
        if (source.Sampling is { } known && repeatNotes.TryGetValue(known, out var note))
        {
            return (new(source) { Note = note }, []);
        }

        var result = read(source);
        var member = Describe(source, result);
        var flux = (result.Corrected?.Flux ?? result.Fit.Curve.Flux).Span;
        var timeline = MeasuredCadences(result, flux);
        var median = Robust.Median(flux);
        var medianError = result.Figures.FluxError / Math.Sqrt(timeline.Rows.Length);
        if (!(median > LeastSignificance * medianError))
        {
            return (member with { Note = "Left out: its median flux is not clearly above zero, so it cannot be normalised." }, []);
        }

        var rows = UncoveredRows(result, timeline, median, index);
        coverage.Add(timeline.Days.Span, result.CadenceDays);
        if (source.Sampling is { } sampling)
        {
            repeatNotes[sampling] = $"Left out: it has the same cadences as {source.Name}.";
        }

        var dropped = timeline.Rows.Length - rows.Length;
        member = member with
        {
            Rows = rows.Length,
            Span = rows.Length > 0 ? new(rows[0].Time, rows[^1].Time) : member.Span,
            MedianFlux = median,
            Note = dropped == 0 ? ""
                : rows.Length == 0 ? "Left out: a result of shorter cadence or lower noise covers its times."
                : $"A result of shorter cadence or lower noise covers {dropped} of its {timeline.Rows.Length} cadences.",
        };
        return (member, rows);
    }

    private JoinedRow[] UncoveredRows(TargetResult result, Timeline timeline, double median, int member)
    {
        var fitted = result.Fit.Curve.Flux.Span;
        var fittedMedian = result.Figures.Flux > 0 ? result.Figures.Flux : double.NaN;
        var flux = (result.Corrected?.Flux ?? result.Fit.Curve.Flux).Span;
        var error = (result.Corrected?.FluxError ?? result.Fit.Curve.FluxError).Span;
        var flat = (result.Corrected is null ? result.Flat.Flux : result.Flat.CorrectedFlux).Span;
        var flatError = (result.Corrected is null ? result.Flat.FluxError : result.Flat.CorrectedFluxError).Span;
        var slowError = (result.Corrected?.SlowError ?? default).Span;
        var days = timeline.Days.Span;
        var rows = new JoinedRow[days.Length];
        var count = 0;
        for (var i = 0; i < days.Length; i++)
        {
            var isRepeat = i > 0 && days[i] == days[i - 1];
            if (isRepeat || coverage.Overlaps(days[i], result.CadenceDays))
            {
                continue;
            }

            var row = timeline.Rows.Span[i];
            rows[count++] = new(
                days[i],
                flux[row] / median,
                (float)(error[row] / median),
                fitted[row] / fittedMedian,
                flat[row],
                (float)flatError[row],
                result.CadenceNumber.Span[row],
                result.Quality.Span[row],
                (int)result.Flags.Span[row],
                member,
                slowError.IsEmpty ? float.NaN : (float)(slowError[row] / median));
        }

        Array.Resize(ref rows, count);
        return rows;
    }
}
