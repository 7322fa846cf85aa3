using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Fitting;

namespace Pipeline.Stages.Detrending;

/// <summary>Divides our curves by their trends.</summary>
internal static class Flattening
{
    /// <summary>Also flags the masked rows and those without a trend, questions the masks, and says why a curve could not be normalised.</summary>
    public static FlatCurves Run(Detrender detrender, JointCurve joint, CorrectedCurve corrected, ApertureCurve aperture, Span<FitFlags> flags, List<string> warnings)
    {
        warnings.AddRange(detrender.MaskWarnings());
        var room = GC.AllocateUninitializedArray<double>(flags.Length);
        var trend = TrendOf(detrender, joint.Flux.Span, room, "joint", warnings);
        ReadOnlySpan<double> flux = joint.Flux.Span, values = trend.Values.Span;
        var inTransit = detrender.InTransit;
        for (var row = 0; row < flags.Length; row++)
        {
            flags[row] |= (inTransit[row] ? FitFlags.InTransit : FitFlags.None)
                | (double.IsNaN(values[row]) && double.IsFinite(flux[row]) ? FitFlags.NoTrend : FitFlags.None);
        }

        var flat = trend.Normalise(flux);
        var flatError = trend.Normalise(joint.FluxError.Span);
        var apertureFlat = TrendOf(detrender, aperture.Flux.Span, room, "aperture", warnings).Normalise(aperture.Flux.Span);

        // A refusal that the joint curve has met already is not worth a second warning.
        var correctedTrend = TrendOf(detrender, corrected.Flux.Span, room, "corrected", trend.Refusal is null ? warnings : []);
        return new(flat, flatError, apertureFlat)
        {
            CorrectedFlux = correctedTrend.Normalise(corrected.Flux.Span),
            CorrectedFluxError = correctedTrend.Normalise(corrected.FluxError.Span),
        };
    }

    /// <summary>A named curve's trend, with a warning if it has none.</summary>
    public static Trend TrendOf(Detrender detrender, ReadOnlySpan<double> flux, double[] room, string name, List<string> warnings)
    {
        var trend = detrender.TrendOf(flux, room);
        if (trend.Refusal is not null)
        {
            warnings.Add($"The {name} curve has no trend and was not normalised: {trend.Refusal}.");
        }

        return trend;
    }
}
