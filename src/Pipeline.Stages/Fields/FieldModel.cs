using Photometry.Core.Deblending;
using Photometry.Core.Fields;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Photometry.Core.Variability;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting.Scenes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fields;

/// <summary>A field's stars as fitted to its stacked image, and the sources that vary.</summary>
/// <param name="Scene">The stars, with the PRF, the WCS and the zero point as they show them.</param>
/// <param name="Variables">Listed or not, the highest contrast first.</param>
/// <param name="Indices">Where each of the catalogue's stars is among the scene's sources.</param>
/// <param name="Warning">What bears on every star of the field, if anything.</param>
internal sealed record FieldModel(FieldScene Scene, IReadOnlyList<FieldVariable> Variables, IReadOnlyDictionary<CatalogStar, int> Indices, Warning? Warning)
{
    // How wrong the PRF usually is, in the units of PrfError: the mission's, and a circular Gaussian.
    private const double MissionPrfError = 0.08;
    private const double GaussianPrfError = 1.5;

    // A star that should stand this many errors above nothing tests the catalogue, and it takes so many to judge it.
    private const double TellingSigmas = 6;
    private const int LeastTelling = 6;

    /// <param name="inputs">The pixels and the catalogue.</param>
    /// <param name="timeline">The cadences to learn from.</param>
    /// <param name="median">Their median, in e-/s; NaN for a pixel to leave out.</param>
    /// <param name="prf">The PRF as given.</param>
    /// <param name="parallel">The threads to use.</param>
    public static FieldModel Learn(FieldInputs inputs, Timeline timeline, double[] median, FieldPrf prf, ParallelOptions parallel)
    {
        var file = inputs.File;
        var (rates, frames) = FrameStack.Of(file.Cube, timeline.Rows.Span, median, file.Noise);
        var image = new FieldImage(file.Cube.Shape, rates, frames, file.Noise, StrapColumns.Gains(file.Cube, timeline.Rows.Span, rates));
        List<KnownStar> listed = [];
        Dictionary<CatalogStar, int> indices = [];
        foreach (var star in inputs.Catalog.Where(star => indices.TryAdd(star, listed.Count)))
        {
            listed.Add(new(star.Name, file.Projection!.ToStamp(star.Position), star.TessMagnitude is { } magnitude ? TessMagnitude.ToRate(magnitude) : null));
        }

        var scene = FieldFitter.Fit(image, listed, prf, inputs.Prf is null ? GaussianPrfError : MissionPrfError, parallel);
        return new(scene, FieldVariables.Find(scene, Search, parallel), indices, Mismatch(scene));

        IEnumerable<VariableSource> Search(StampWindow window, SceneFit fit)
        {
            using var cut = new WindowFrames(window, file.Cube);
            var series = SceneFrames.Of(cut.Cube, timeline, window.Cut<double>(median)).Series;
            using var binned = BinnedFrames.Of(series, file.Noise);
            var found = VariableSearch.Run(series, binned, fit);
            return found.AtTarget is { } own ? [own, .. found.Neighbours] : found.Neighbours;
        }
    }

    private static Warning? Mismatch(FieldScene scene)
    {
        var telling = scene.Sources.All.Where(star => star.Listed?.Flux > TellingSigmas * star.PixelError).ToList();
        var missing = telling.Count(star => star.PixelFlux < star.Listed!.Flux / 3);
        return telling.Count >= LeastTelling && 2 * missing > telling.Count
            ? WarningCode.TargetPosition.Because(
                $"Of the catalogue's {telling.Count} brighter stars in this field, {missing} are not seen where the WCS puts them, "
                + "so this curve may not be the star's. "
                + "Check that the pixels were not flipped, cropped or binned, and the catalogue's positions and magnitudes.")
            : null;
    }
}
