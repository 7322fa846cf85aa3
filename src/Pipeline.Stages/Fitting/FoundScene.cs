using Photometry.Core.Deblending;
using Photometry.Core.Variability;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting;

/// <summary>A target's scene before it is followed through the cadences. A search of its stamp gives it, or the fit of a whole field.</summary>
/// <param name="Fit">The stars and the sky, with the variable neighbours marked.</param>
/// <param name="Stack">The image that they were fitted to, with its hot pixels.</param>
/// <param name="Mean">The target's mean flux.</param>
/// <param name="CatalogMagnitude">That of the target's row in the catalogue, if it has one.</param>
internal sealed record FoundScene(SceneFit Fit, StackedImage Stack, MeanFlux Mean, double? CatalogMagnitude)
{
    /// <summary>The variation that is reported as the target's; null if there is none.</summary>
    public VariableSource? AtTarget { get; init; }

    /// <summary>Whether a star of the same field, however much fainter, is too near to have a curve apart from the target's.</summary>
    public bool HasCompanion { get; init; }

    /// <summary>Names the star of the same field with which the target shares a signal, if it does.</summary>
    public Warning? Pair { get; init; }
}
