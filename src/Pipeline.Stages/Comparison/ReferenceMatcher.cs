using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Comparison;

/// <summary>Our curves and a reference's on equal terms: the same cadences, through the same detrender, at the same mean flux.</summary>
internal static class ReferenceMatcher
{
    /// <summary>The comparison and the curves for the scatter table; no comparison, and a warning, if the two share no cadence.</summary>
    /// <param name="reference">The other pipeline's curve.</param>
    /// <param name="pairing">Its rows, paired with ours.</param>
    /// <param name="timeline">Our selected rows.</param>
    /// <param name="detrender">The detrender of our curves.</param>
    /// <param name="ours">The joint curve, the aperture's, and any corrected one.</param>
    /// <param name="response">Gives the target's light in the reference's curves.</param>
    public static Warned<(ReferenceComparison? Comparison, IReadOnlyList<ScatterCurve> Curves)> Compare(
        ReferenceCurve reference, RowPairing pairing, Timeline timeline, Detrender detrender, IReadOnlyList<ScatterCurve> ours, TargetResponse response)
    {
        List<Warning> warnings = [.. reference.Warnings];
        var name = Path.GetFileName(reference.Path);
        var common = Array.ConvertAll(ours[0].Flux.ToArray(), double.IsFinite);
        var fitted = Count(common);
        Narrow(common, ours[1].Flux.Span);
        List<ReferenceSeries> theirs = [];
        List<string> unpaired = [];
        foreach (var series in reference.Series)
        {
            var flux = pairing.OnOurRows(series.Flux.Span);
            if (Narrow(common, flux))
            {
                theirs.Add(series with { Flux = flux });
            }
            else
            {
                unpaired.Add($"The {series.Name} curve of {name} has no value on the compared cadences, and was left out.");
            }
        }

        if (theirs.Count == 0)
        {
            warnings.Add(WarningCode.Reference.Because($"No comparison was made with {name}: {(pairing.IsCoarser ? "its cadences are longer than the pixel file's" : "it has no usable cadence in common with the pixel file")}."));
            return new((null, ours), warnings);
        }

        warnings.AddRange(unpaired.Select(WarningCode.Reference.Because));
        if (pairing.RowsPerCadence > 1)
        {
            warnings.Add(WarningCode.Reference.Because(Invariant($"The cadences of {name} are shorter than the pixel file's, and were averaged {pairing.RowsPerCadence:0.#} to one.")));
        }

        if (Count(common) < fitted / 2)
        {
            warnings.Add(WarningCode.Reference.Because($"Only {Count(common)} of the {fitted} fitted cadences are in {name}; the scatter table is of those alone."));
        }

        var level = Robust.Median(Only(common, theirs[0].Flux.Span));
        var room = new double[common.Length];
        var matched = ours.Select(curve => OnEqualTerms(curve, common, level, detrender, room)).ToList();
        List<ScatterCurve> references = [];
        List<PairedSeries> paired = [];
        foreach (var series in theirs)
        {
            var shared = Only(common, series.Flux.Span);
            var trend = detrender.TrendOf(shared, room);
            warnings.Collect(trend.WarningFor(series.Name));
            var flat = trend.Normalise(shared);
            references.Add(new(series.Name, shared, flat, IsReference: paired.Count == 0) { TargetLight = response.LightIn(series, Robust.Median(shared)) });
            paired.Add(new(series.Name, series.Flux, flat));
        }

        var (joint, jointScale) = matched[0];
        var (aperture, apertureScale) = matched[1];
        var corrected = matched.Skip(2).Select(one => one.Curve).ToList();
        var comparedName = CurveNames.ComparedSeries(theirs.Select(series => series.Name));
        var other = references.First(curve => curve.Name == comparedName);
        var comparison = new ReferenceComparison(reference.Author, pairing.ByCadenceNumber ? "cadence" : "time", jointScale, apertureScale, paired)
        {
            FluxRatio = theirs[0].InElectrons ? theirs[0].FluxFraction / (theirs[0].Crowding * jointScale) : double.NaN,
            DepthRatio = DepthRatio.Of(timeline, corrected.FirstOrDefault(joint).FlatFlux.Span, other.FlatFlux.Span),
        };

        // The rows that the first release wrote keep their places.
        return new((comparison, [joint, aperture, .. references, .. corrected]), warnings);
    }

    /// <summary>One of our curves on the common rows. One too near zero to normalise cannot be scaled either.</summary>
    private static (ScatterCurve Curve, double Scale) OnEqualTerms(ScatterCurve curve, bool[] common, double level, Detrender detrender, double[] room)
    {
        var flux = Only(common, curve.Flux.Span);
        var flat = flux.AsSpan().SequenceEqual(curve.Flux.Span) ? curve.FlatFlux : detrender.TrendOf(flux, room).Normalise(flux);
        var scale = level / Robust.Median(flux);
        var sound = level > 0 && scale > 0 && double.IsFinite(scale) && (Robust.AnyFinite(flat.Span) || Count(common) < 3);
        return (curve with { Flux = flux, FlatFlux = flat, Scale = sound ? scale : 1 }, sound ? scale : double.NaN);
    }

    /// <summary>Drops the rows that a series lacks, unless that would leave none; says whether it did.</summary>
    private static bool Narrow(bool[] common, ReadOnlySpan<double> series)
    {
        var overlaps = false;
        for (var row = 0; row < common.Length && !overlaps; row++)
        {
            overlaps = common[row] && double.IsFinite(series[row]);
        }

        for (var row = 0; row < common.Length && overlaps; row++)
        {
            common[row] &= double.IsFinite(series[row]);
        }

        return overlaps;
    }

    private static double[] Only(bool[] common, ReadOnlySpan<double> series)
    {
        var kept = GC.AllocateUninitializedArray<double>(common.Length);
        for (var row = 0; row < kept.Length; row++)
        {
            kept[row] = common[row] ? series[row] : double.NaN;
        }

        return kept;
    }

    private static int Count(bool[] common) => common.AsSpan().Count(true);
}
