using Photometry.Core.Deblending;
using Photometry.Core.Imaging;

namespace Photometry.Core.Fields;

/// <summary>What a field's stacked image shows.</summary>
/// <param name="Stack">The image.</param>
/// <param name="Clean">The same with its hot and dead pixels left out.</param>
/// <param name="Sources">The catalogue's stars in its order, and then those found in the pixels.</param>
/// <param name="Calibration">What they share.</param>
/// <param name="Sky">Each pixel's sky, without the straps, in e-/s; NaN far from any usable pixel.</param>
/// <param name="Motion">How the image changes with the pointing.</param>
internal sealed record FieldScene(FieldImage Stack, FieldImage Clean, SourceGrid Sources, FieldCalibration Calibration, double[] Sky, FieldMotion Motion)
{
    /// <summary>A window as a stamp's own fit would give it.</summary>
    /// <param name="window">The stamp.</param>
    /// <param name="stars">Those that it is to hold, the target first, at their places in the field. All the other light still moves with the pointing.</param>
    public SceneFit Cut(StampWindow window, IReadOnlyList<SceneStar> stars)
    {
        var target = stars[0].Position;
        var prf = Calibration.Prf.At(target);
        var image = Clean.Cut(window, prf, target);
        var sky = Sky[Stack.Shape.IndexOf(target)];
        var scene = new Scene(new(double.IsFinite(sky) ? sky : image.DarkLevel), [.. stars.Select(InWindow)]);
        return new(image, scene, prf, double.NaN, Calibration.Confusion) { Motion = Motion.Cut(window) };

        SceneStar InWindow(SceneStar star) => star with
        {
            Position = window.FromStamp(star.Position),
            Known = star.Known is { } known ? known with { Position = window.FromStamp(known.Position) } : null,
        };
    }
}
