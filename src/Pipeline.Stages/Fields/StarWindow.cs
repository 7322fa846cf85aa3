using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fields;

/// <summary>The pixels on which one star of a field is measured.</summary>
/// <param name="Window">Where they are in the field.</param>
/// <param name="Saturation">Which of them are saturated, and whether by this star.</param>
internal sealed record StarWindow(StampWindow Window, SaturationMap Saturation)
{
    // In pixels. At 13 a star costs 5% less, but its sky is measured less well, which adds 2% to 4% to the worse six-hour noises.
    private const int Side = 15;

    // In pixels, around a saturated star's trail: its aperture, and some sky.
    private const int TrailMargin = 6;

    // A fainter star fills no pixel, however sharp its PRF.
    private const double FaintestSaturated = 8.5;

    // In pixels. A star with no usable pixel this near is seen only in its wings, which are as much its neighbours'.
    private const double CoreRadius = 1;

    /// <exception cref="InputException">The star's own pixels are missing, unlit or under another star's bleed trail.</exception>
    public static StarWindow Of(StarField field, FieldStar star)
    {
        var shape = field.Inputs.File.Cube.Shape;
        var around = StampWindow.Around(shape, star.Place, 3);
        var core = Enumerable.Range(0, around.Shape.PixelCount)
            .Select(pixel => around.ToStamp(around.Shape.PositionOf(pixel)))
            .Where(place => place.DistanceTo(star.Place) <= CoreRadius)
            .Select(shape.IndexOf)
            .ToList();
        var trail = core.Exists(pixel => field.Spoiled[pixel]) ? SaturationMap.Of(shape, field.Image, star.Place).Trail : [];
        if (trail.Length > 0 && Owns(field, star, trail))
        {
            var whole = Around(shape, trail);
            return new(whole, SaturationMap.Of(whole.Shape, whole.Cut<double>(field.Image), whole.FromStamp(star.Place)));
        }

        if (field.Spoiled[shape.IndexOf(star.Place)])
        {
            throw Refusal(field, star, "lies under the bleed trail of a saturated star");
        }

        if (!core.Exists(pixel => double.IsFinite(field.Usable[pixel])))
        {
            throw Refusal(field, star, "lies on pixels that are missing or see no light");
        }

        var isLikeLoneTarget = field.Model is null || Math.Max(shape.Width, shape.Height) <= FitInput.WindowSide;
        var window = StampWindow.Around(shape, star.Place, isLikeLoneTarget ? FitInput.WindowSide : Side);
        return new(window, new([], window.Cut<bool>(field.Spoiled)));
    }

    /// <summary>A trail is that of the brightest star on it.</summary>
    private static bool Owns(StarField field, FieldStar star, int[] trail)
    {
        var file = field.Inputs.File;
        return !(star.Star.TessMagnitude > FaintestSaturated) && !field.Inputs.Catalog
            .Where(other => other.TessMagnitude < (star.Star.TessMagnitude ?? FaintestSaturated))
            .Select(other => file.Projection!.ToStamp(other.Position))
            .Any(place => file.Cube.Shape.Contains(place) && trail.Contains(file.Cube.Shape.IndexOf(place)));
    }

    private static StampWindow Around(StampShape shape, int[] trail)
    {
        var (left, right) = (trail.Min(pixel => pixel % shape.Width) - TrailMargin, trail.Max(pixel => pixel % shape.Width) + TrailMargin);
        var (top, bottom) = ((trail.Min() / shape.Width) - TrailMargin, (trail.Max() / shape.Width) + TrailMargin);
        (left, top) = (Math.Max(left, 0), Math.Max(top, 0));
        return new(shape, new(Math.Min(right + 1, shape.Width) - left, Math.Min(bottom + 1, shape.Height) - top), left, top);
    }

    private static InputException Refusal(StarField field, FieldStar star, string what) =>
        new(ProblemKind.Unmeasurable, field.Inputs.File.Path, $"{star.Star.Name} {what}", "It cannot be measured here; try another sector.");
}
