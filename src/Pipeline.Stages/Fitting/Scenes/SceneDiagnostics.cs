using Photometry.Core.Centroiding;
using Photometry.Core.Deblending;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Statistics;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Says how far a scene's target can be trusted.</summary>
internal sealed class SceneDiagnostics
{
    // A neighbour nearer than this, in pixels, with more than this share of the target's flux, cannot be told from it.
    private const double BlendDistance = 1.25;
    private const double BlendShare = 0.1;

    // Below this share of the light, a few per cent of error in the neighbours' PRF is a large part of the target.
    private const double LeastCrowding = 0.1;

    private const double NotableLevelError = 0.1;
    private const double NotablePrfError = 0.6;

    // In pixels.
    private const double NotableOffset = 0.3;

    private readonly SceneFit fit;

    /// <param name="fit">The scene.</param>
    /// <param name="median">The median image of the same pixels, in e-/s; NaN for one that is left out.</param>
    public SceneDiagnostics(SceneFit fit, double[] median)
    {
        this.fit = fit;
        var image = fit.Image;
        var target = fit.Scene.Target;
        var neighbours = fit.Scene.Stars.Skip(1).ToList();
        var shares = image.Starlight([target with { Flux = 1 }], fit.Prf);
        var others = image.Starlight(neighbours, fit.Prf);
        double[] skyless = new double[median.Length], starlight = new double[median.Length];
        double own = 0, foreign = 0;
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            skyless[pixel] = median[pixel] - image.SkyAt(fit.Scene.Sky, image.Shape.PositionOf(pixel));
            starlight[pixel] = others[pixel] + (target.Flux * shares[pixel]);
            own += Math.Max(target.Flux, 0) * shares[pixel] * shares[pixel];
            foreign += Math.Max(others[pixel], 0) * Math.Max(shares[pixel], 0);
        }

        SkyOffset = Robust.Median([.. skyless.Select((rate, pixel) => rate - starlight[pixel])]);
        var misfit = new StarImage(image.Shape, skyless, image.Frames, image.Noise, image.Centre).Misfit(target.Position, starlight, 1, SkyOffset);
        var nearest = neighbours.OrderBy(star => star.Position.DistanceTo(target.Position)).Take(1).ToList();
        var crowding = foreign > 0 ? own / (own + foreign) : 1;
        Diagnostics = new()
        {
            Crowding = crowding,
            Blended = crowding < LeastCrowding || neighbours.Exists(star => star.Position.DistanceTo(target.Position) < BlendDistance && star.Flux > BlendShare * target.Flux),
            NearestDistance = nearest is [var near] ? near.Position.DistanceTo(target.Position) : double.NaN,
            NearestFluxRatio = nearest is [var blend] && target.Flux > 0 ? blend.Flux / target.Flux : double.NaN,
            ImageMisfit = double.IsFinite(misfit) ? misfit : double.NaN,
            NoiseBound = NoiseBound(image, median, shares),
        };
    }

    public FitDiagnostics Diagnostics { get; }

    /// <summary>The median image's sky less the scene's, in e-/s a pixel.</summary>
    public double SkyOffset { get; }

    /// <param name="farMoved">The number of frames in which the stars had moved too far to be followed well.</param>
    public IEnumerable<string> Warnings(int farMoved)
    {
        var target = fit.Scene.Target;
        if (Diagnostics.Blended)
        {
            yield return "The target cannot be told from a neighbour: a signal may be either star's, and its depth may be wrong. --neighbours writes the neighbours' curves.";
        }

        if (target.FluxError > NotableLevelError * Math.Abs(target.Flux))
        {
            yield return Invariant($"The target's level is uncertain ({target.Flux:F0} +- {target.FluxError:F0} e-/s), and so is any depth given as a share of it. Changes in e-/s are not affected.");
        }

        if (target.Position.DistanceTo(target.Known!.Position) is > NotableOffset and var offset)
        {
            yield return Invariant(
                $"The star's light lies {offset:F2} pixels{(offset > 0.95 * SceneFitter.MaxOffset ? " or more" : "")} from where the header puts the target. If the header is wrong, --target-pixel gives the place; if it is right, the flux includes a close companion's, which --catalog would allow for.");
        }

        if (fit.PrfErrorSize > NotablePrfError)
        {
            yield return "The stars' shape is far from the PRF's, and was corrected from the stamp itself. Check the templates, sector, camera and CCD. If they are right, the target may have a close companion, which --catalog would allow for.";
        }

        if (farMoved > 0)
        {
            yield return Invariant($"In {farMoved} cadences the stars are over {SceneTemplates.MaxShift} pixel from their usual place, further than the model follows well. They are flagged as poor fits.");
        }
    }

    /// <summary>The Cramér-Rao bound with all but the flux known. A steady sky nearly is, so the bound for both could be beaten.</summary>
    private static double NoiseBound(StackedImage image, double[] median, double[] shares)
    {
        var information = 0.0;
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            information += double.IsFinite(median[pixel]) ? shares[pixel] * shares[pixel] / image.Noise.RateVariance(median[pixel]) : 0;
        }

        return 1 / Math.Sqrt(information);
    }
}
