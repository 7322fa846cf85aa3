using Photometry.Core.Algebra;
using Photometry.Core.Geometry;

namespace Photometry.Core.Fields;

/// <summary>Light that a field's model lacks, or has too much of.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Significance">In standard deviations, without its sign.</param>
/// <param name="Flux">That of a star there, in e-/s; null for a single pixel that is hot or dead.</param>
internal sealed record Discrepancy(StampPosition Position, double Significance, double? Flux);

/// <summary>What one patch shows of its core.</summary>
/// <param name="Patch">The patch.</param>
/// <param name="Stars">Its stars as measured, by their indices in the field.</param>
/// <param name="Significances">That of a new star on each usable pixel. They have unit variance if the confusion is right.</param>
/// <param name="Discrepancies">The places that call for a new star, or for a pixel to be left out.</param>
/// <param name="Sky">The sky at a place, without the straps, in e-/s a pixel.</param>
internal sealed record PatchSurvey(
    Patch Patch, Dictionary<int, FieldSource> Stars, List<double> Significances, List<Discrepancy> Discrepancies, Func<StampPosition, double> Sky)
{
    // A star at a pixel's corner shows about this share of its significance at the pixel's centre.
    private const double CornerShare = 0.6;

    private const double LeastPixelSignificance = 6;

    // In pixels. Stars are also sought this far from the usable pixels, which see their wings.
    private const int Beyond = 2;
    private const double FurthestFromTrial = 1.5;

    public static PatchSurvey Of(Patch patch, PatchModel model, FieldImage image, SourceGrid sources)
    {
        var survey = new PatchSurvey(patch, [], [], [], model.Sky());
        foreach (var index in sources.Lighting(patch.Core).FindAll(index => patch.Owns(sources[index].Position)))
        {
            survey.Stars[index] = model.Measure(sources[index]);
        }

        var around = new StampShape(patch.Core.Shape.Width + (2 * Beyond), patch.Core.Shape.Height + (2 * Beyond));
        for (var i = 0; i < around.PixelCount; i++)
        {
            var place = patch.Core.ToStamp(around.PositionOf(i)).Offset(-Beyond, -Beyond);
            if (patch.Owns(place) && image.IsUsable(place))
            {
                survey.ExaminePixel(model, place);
            }
            else if (patch.Owns(place) && IsBesideUsable(image, place) && Candidate(model, StarAt(model, place)) is { } star)
            {
                survey.Discrepancies.Add(star);
            }
        }

        return survey;
    }

    /// <summary>The fluxes of the <see cref="UnresolvedStars"/> in a patch's core, in e-/s: for each pixel, one for each phase.</summary>
    public static double[] UnresolvedFluxes(Patch patch, PatchModel model, double confusion)
    {
        var phases = UnresolvedStars.Phases;
        double[] fluxes = new double[phases.Length * patch.Core.Shape.PixelCount], shares = new double[model.Pull.Length];
        for (var i = 0; i < fluxes.Length; i++)
        {
            var (pixel, phase) = Math.DivRem(i, phases.Length);
            model.Draw(patch.Core.ToStamp(patch.Core.Shape.PositionOf(pixel)).Offset(phases[phase].X, phases[phase].Y), shares);
            fluxes[i] = confusion * confusion / phases.Length * Elementwise.Dot(shares, model.Pull);
        }

        return fluxes;
    }

    private static Discrepancy StarAt(PatchModel model, StampPosition place)
    {
        var (flux, error) = model.Excess(place);
        return new(place, flux / error, flux);
    }

    private static bool IsBesideUsable(FieldImage image, StampPosition place) =>
        image.IsUsable(place.Offset(Beyond, 0)) || image.IsUsable(place.Offset(-Beyond, 0))
        || image.IsUsable(place.Offset(0, Beyond)) || image.IsUsable(place.Offset(0, -Beyond));

    /// <summary>The most significant star near a trial; null if none is significant. One further off is left to a nearer trial.</summary>
    private static Discrepancy? Candidate(PatchModel model, Discrepancy trial)
    {
        if (!(trial.Significance > CornerShare * FieldConstants.LeastSignificance))
        {
            return null;
        }

        var best = StarAt(model, model.Locate(trial.Position));
        return best.Significance > FieldConstants.LeastSignificance && best.Position.DistanceTo(trial.Position) < FurthestFromTrial ? best : null;
    }

    private void ExaminePixel(PatchModel model, StampPosition place)
    {
        var centred = StarAt(model, place);
        var star = Candidate(model, centred);
        Significances.Add(centred.Significance);
        var pixel = Math.Abs(model.PixelSignificance(model.Window.Shape.IndexOf(model.Window.FromStamp(place))));
        if (pixel > Math.Max(LeastPixelSignificance, Math.Abs((star ?? centred).Significance)))
        {
            Discrepancies.Add(new(place, pixel, null));
        }
        else if (star is not null)
        {
            Discrepancies.Add(star);
        }
    }
}
