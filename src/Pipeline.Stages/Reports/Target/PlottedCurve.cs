using Photometry.Core.Statistics;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Reports.Target;

/// <summary>A curve of the main figure. A series that is not drawn is empty.</summary>
/// <param name="Name">Its name in the scatter table.</param>
/// <param name="Role">Picks its colour: "joint", "aperture", "reference" or "other".</param>
/// <param name="Flux">Not detrended, in its own unit.</param>
/// <param name="Scale">Brings that to the joint fit's level; NaN if either level is too near zero, and it is drawn as it is.</param>
/// <param name="Flat">Divided by its trend.</param>
/// <param name="Sky">In e-/s a pixel.</param>
internal sealed record PlottedCurve(string Name, string Role, ReadOnlyMemory<double> Flux, double Scale, ReadOnlyMemory<double> Flat, ReadOnlyMemory<double> Sky)
{
    /// <summary>The joint fit, the aperture, then the reference's series.</summary>
    public static List<PlottedCurve> Of(TargetResult result)
    {
        var (joint, aperture) = (result.Fit.Curve, result.Aperture);
        var (flat, apertureFlat) = (IfAny(result.Flat.Flux), IfAny(result.Flat.ApertureFlux));
        List<PlottedCurve> curves =
        [
            new("joint", "joint", IfAny(joint.Flux), double.NaN, flat, IfAny(joint.Sky)),
            new("aperture", "aperture", IfAny(aperture.Flux), ScaleOf(aperture.Flux, apertureFlat), apertureFlat, IfAny(aperture.Sky)),
        ];
        foreach (var series in result.Comparison?.Series ?? [])
        {
            // A reference may be in any unit, so it cannot go on an axis in e-/s unscaled.
            var scale = ScaleOf(series.Flux, IfAny(series.FlatFlux));
            curves.Add(new(series.Name, curves.Count == 2 ? "reference" : "other", double.IsNaN(scale) ? default : series.Flux, scale, IfAny(series.FlatFlux), default));
        }

        return curves;

        // The detrender refuses a level that is too near zero to divide by, so only curves that it accepted are scaled.
        double ScaleOf(ReadOnlyMemory<double> flux, ReadOnlyMemory<double> itsFlat) =>
            !flat.IsEmpty && !itsFlat.IsEmpty && LevelRatio(joint.Flux.Span, flux.Span) is > 0 and < double.PositiveInfinity and var ratio ? ratio : double.NaN;
    }

    private static ReadOnlyMemory<double> IfAny(ReadOnlyMemory<double> series) => Robust.AnyFinite(series.Span) ? series : default;

    // Taken cadence by cadence, so that a reference that covers only a part of a varying star's curve still lies on it.
    private static double LevelRatio(ReadOnlySpan<double> joint, ReadOnlySpan<double> other)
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
