using Photometry.Core.Statistics;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Reports.Target;

/// <summary>A curve of the main figure. A series that is not drawn is empty.</summary>
/// <param name="Name">Its name in the scatter table.</param>
/// <param name="Role">Picks its colour: "joint" for our main curve, "uncorrected", "aperture", "reference" or "other".</param>
/// <param name="Flux">Not detrended, in its own unit.</param>
/// <param name="Scale">Brings that to our curve's mean flux; NaN if either mean is too near zero, and it is drawn as it is.</param>
/// <param name="Flat">Divided by its trend.</param>
/// <param name="Sky">In e-/s per pixel.</param>
internal sealed record PlottedCurve(string Name, string Role, ReadOnlyMemory<double> Flux, double Scale, ReadOnlyMemory<double> Flat, ReadOnlyMemory<double> Sky)
{
    /// <summary>Turns ppm of <see cref="Flat"/> into ppm of the target's flux; NaN if unknown.</summary>
    public double Dilution { get; init; } = 1;

    /// <summary>Our main curve, the aperture, the reference's series, then our flux before it was corrected.</summary>
    public static List<PlottedCurve> Of(TargetResult result)
    {
        var joint = result.Fit.Curve;
        var name = CurveNames.Leading(result.Scatter);
        var corrected = name == CurveNames.Corrected ? result.Corrected : null;
        var ours = corrected?.Flux ?? joint.Flux;
        var flat = IfAny(corrected is null ? result.Flat.Flux : result.Flat.CorrectedFlux);
        var (apertureFlux, apertureFlat) = Decontaminated(result);
        List<PlottedCurve> curves =
        [
            new(name, "joint", IfAny(ours), double.NaN, flat, IfAny(joint.Sky)),
            new(CurveNames.Aperture, "aperture", apertureFlux, ScaleOf(apertureFlux, apertureFlat), apertureFlat, IfAny(result.Aperture.Sky)),
        ];
        var ranked = CurveNames.ComparedSeries(result.Comparison?.Series.Select(series => series.Name) ?? []);
        foreach (var series in result.Comparison?.Series ?? [])
        {
            // A reference may be in any unit, so it cannot go on an axis in e-/s unscaled.
            var scale = ScaleOf(series.Flux, IfAny(series.FlatFlux));
            curves.Add(new(series.Name, series.Name == ranked ? "reference" : "other", double.IsNaN(scale) ? default : series.Flux, scale, IfAny(series.FlatFlux), default)
            {
                Dilution = CurveNoise.Of(result.Scatter, series.Name).Dilution,
            });
        }

        if (corrected is not null)
        {
            curves.Add(new(CurveNames.Joint, "uncorrected", IfAny(joint.Flux), double.NaN, default, default));
        }

        return curves;

        // The detrender refuses a mean flux that is too near zero to divide by, so only curves that it accepted are scaled.
        double ScaleOf(ReadOnlyMemory<double> flux, ReadOnlyMemory<double> itsFlat) =>
            !flat.IsEmpty && !itsFlat.IsEmpty && FluxRatio(ours.Span, flux.Span) is > 0 and < double.PositiveInfinity and var ratio ? ratio : double.NaN;
    }

    /// <summary>Whether the aperture is drawn without the other stars' light. Neither curve may be too near zero.</summary>
    public static bool IsDecontaminated(TargetResult result) =>
        result.Aperture.Factors.Crowding > 0 && Robust.AnyFinite(result.Flat.Flux.Span) && Robust.AnyFinite(result.Flat.ApertureFlux.Span);

    /// <summary>The aperture's curves less a constant for the other stars, as in PDCSAP, so that its signals and its noise have their true size.</summary>
    private static (ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> Flat) Decontaminated(TargetResult result)
    {
        if (!IsDecontaminated(result))
        {
            return (IfAny(result.Aperture.Flux), IfAny(result.Flat.ApertureFlux));
        }

        var (crowding, fraction) = result.Aperture.Factors;
        var others = fraction * result.Figures.Flux * ((1 / crowding) - 1);
        var flux = result.Aperture.Flux.ToArray();
        var flat = result.Flat.ApertureFlux.ToArray();
        for (var row = 0; row < flux.Length; row++)
        {
            flux[row] -= others;
            flat[row] = 1 + ((flat[row] - 1) / crowding);
        }

        return (flux, flat);
    }

    private static ReadOnlyMemory<double> IfAny(ReadOnlyMemory<double> series) => Robust.AnyFinite(series.Span) ? series : default;

    // Taken cadence by cadence, so that a reference that covers only a part of a varying star's curve still lies on it.
    private static double FluxRatio(ReadOnlySpan<double> joint, ReadOnlySpan<double> other)
    {
        using var ratios = new Scratch<double>(joint.Length);
        for (var row = 0; row < joint.Length; row++)
        {
            // In the precision of the stored reference, so that a page is the same when it is made again from the file.
            ratios.Span[row] = joint[row] / (float)other[row];
        }

        return Robust.Median(ratios.Span);
    }
}
