using Photometry.Core.Centroiding;
using Photometry.Core.Deblending;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Says how far a scene's target can be trusted.</summary>
internal sealed class SceneDiagnostics
{
    // A neighbour nearer than this, in pixels, with more than this share of the target's flux, cannot be told from it.
    private const double BlendDistance = 1.25;
    public const double BlendShare = 0.1;

    // Below this share of the light, a few per cent of error in the neighbours' PRF is a large part of the target.
    private const double LeastCrowding = 0.1;

    /// <param name="fit">The scene.</param>
    /// <param name="meanFlux">The target's flux as it is reported, in e-/s.</param>
    /// <param name="median">The median image of the same pixels, in e-/s; NaN for one that is left out.</param>
    public SceneDiagnostics(SceneFit fit, double meanFlux, double[] median)
    {
        var image = fit.Image;
        var target = fit.Scene.Target;
        var neighbours = fit.Scene.Stars.Skip(1).ToList();
        var shares = image.Starlight([target with { Flux = 1 }], fit.Prf);
        var others = image.Starlight(neighbours, fit.Prf);
        double[] skyless = new double[median.Length], starlight = new double[median.Length], left = new double[median.Length];
        double own = 0, foreign = 0;
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            skyless[pixel] = median[pixel] - image.SkyAt(fit.Scene.Sky, image.Shape.PositionOf(pixel));
            starlight[pixel] = others[pixel] + (target.Flux * shares[pixel]);
            left[pixel] = skyless[pixel] - starlight[pixel];
            own += Math.Max(meanFlux, 0) * shares[pixel] * shares[pixel];
            foreign += Math.Max(others[pixel], 0) * Math.Max(shares[pixel], 0);
        }

        SkyOffset = Robust.Median(left);
        var misfit = new StarImage(image.Shape, skyless, image.Frames, image.Noise, image.Centre).Misfit(target.Position, starlight, 1, SkyOffset);
        var nearest = neighbours.OrderBy(star => star.Position.DistanceTo(target.Position)).FirstOrDefault();
        var crowding = foreign > 0 ? own / (own + foreign) : 1;
        Diagnostics = new()
        {
            Crowding = crowding,
            Blended = crowding < LeastCrowding || neighbours.Exists(star => star.Position.DistanceTo(target.Position) < BlendDistance && star.Flux > BlendShare * meanFlux),
            NearestDistance = nearest?.Position.DistanceTo(target.Position) ?? double.NaN,
            NearestFluxRatio = nearest is not null && meanFlux > 0 ? nearest.Flux / meanFlux : double.NaN,
            ImageMisfit = double.IsFinite(misfit) ? misfit : double.NaN,
            NoiseBound = NoiseBound(image, median, shares),
        };
    }

    public FitDiagnostics Diagnostics { get; }

    /// <summary>The median image's sky less the scene's, in e-/s a pixel.</summary>
    public double SkyOffset { get; }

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
