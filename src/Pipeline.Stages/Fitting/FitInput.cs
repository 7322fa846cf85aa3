using Photometry.Core.Centroiding;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting;

/// <summary>What either model is given.</summary>
/// <param name="File">The pixels.</param>
/// <param name="Selection">The rows to fit; there is at least one.</param>
/// <param name="Prf">The mission's PRF at the target, or the Gaussian fitted to it.</param>
/// <param name="Catalog">Stars near the stamp; null without a catalogue.</param>
/// <param name="Settings">The run's settings.</param>
/// <param name="MedianImage">Each pixel's median over the selected rows, e-/s with the sky; NaN for a pixel that is always missing.</param>
/// <param name="SaturatedPixels">For each pixel, whether a saturated neighbour spoils it, so that it must be left out.</param>
internal sealed record FitInput(
    PixelFile File,
    CadenceSelection Selection,
    IPixelResponse Prf,
    IReadOnlyList<CatalogStar>? Catalog,
    PipelineSettings Settings,
    ReadOnlyMemory<double> MedianImage,
    ReadOnlyMemory<bool> SaturatedPixels)
{
    /// <summary>In pixels. The mission's PRF ends 6.4 pixels from a star, and the cost of a scene grows as the sixth power of the side.</summary>
    public const int WindowSide = 15;

    /// <summary>The scene, if the fit of a whole field has given it already.</summary>
    public Warned<FoundScene>? Scene { get; init; }

    /// <summary>The part of the stamp around the target that the scene and the correction use.</summary>
    public StampWindow Window => StampWindow.Around(File.Cube.Shape, File.Target, WindowSide);

    /// <summary>What an earlier fit of the same pixels lacked.</summary>
    public OtherSources Others { get; init; } = OtherSources.None;

    /// <summary>The window's part of every frame, without the moving sources.</summary>
    public PixelCube WindowCube => field ??= Others.Moving.Aggregate(
        Window.Cut(File.Cube), (cube, source) => source.SubtractFrom(cube, Timeline.Rows.Span, Timeline.Days.Span, Timeline.CadenceDays, Prf));

    /// <summary>The header's TESS magnitude, unless the user has placed the target, which may then be another star.</summary>
    public double? HeaderMagnitude => Settings.Facts.Target is null ? File.Identity.TessMagnitude : null;

    /// <summary>The selected rows in time order.</summary>
    public Timeline Timeline { get; } = Timeline.Of(File, Selection);

    /// <summary>The window's part of <see cref="UsableImage"/>, or of the whole median image.</summary>
    public double[] WindowImage(bool withSaturated = false)
    {
        var image = new double[Window.Shape.PixelCount];
        Window.Cut(withSaturated ? MedianImage.Span : UsableImage().Rates.Span, image);
        return image;
    }

    /// <summary>The median image with NaN for the pixels that must be left out.</summary>
    public StarImage UsableImage()
    {
        var rates = MedianImage.ToArray();
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            rates[pixel] = SaturatedPixels.Span[pixel] ? double.NaN : rates[pixel];
        }

        var frames = Math.Min(Selection.Rows.Length, Photometry.Core.Imaging.MedianImage.MaxFrames);
        return new(File.Cube.Shape, rates, frames, File.Noise, File.Target);
    }
}
