using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting;

/// <summary>Finds pixels that were flipped, transposed or cropped while the header stayed as it was. Without a clear star, nothing can be told.</summary>
internal static class StaleWcs
{
    private const double ClearMisfit = 0.2;

    // How many times better another orientation must fit: the target; a star that only that orientation puts at the target's position;
    // and the brightest star, for which the WCS gives no evidence. Unedited stamps reach 1.2.
    private const double AtTarget = 1.35;
    private const double AtMirrorImage = 1.15;
    private const double AtBrightest = 1.6;

    // In pixels. TESScut cuts around the pixel that holds the target, and SPOC draws its aperture around it.
    private const double OffCentre = 1;

    // In pixels: how far a star may be from the WCS's position, and from its brightest pixel's centre.
    private const double WcsReach = 0.5;
    private const double PeakReach = 0.75;

    public static Warning? Check(FitInput input) =>
        input.Settings.Facts.Target is null && !input.SaturatedPixels.Span.Contains(true) && Finding(input) is { } finding
            ? WarningCode.StampEdited.Because(finding)
            : null;

    private static string? Finding(FitInput input)
    {
        var target = input.File.Target;
        var orientation = new StampOrientation(input.MedianImage, input.File.Cube.Shape, input.Prf, WcsReach);
        var asStored = orientation.Misfit(target, 0);
        var (turn, misfit) = orientation.Best(_ => target);
        var star = orientation.Turned(target, turn);
        var hasMissionPrf = input.Settings.Prf == PrfKind.Mission;
        var margin = asStored > 2 * ClearMisfit ? AtMirrorImage : AtTarget;
        if (hasMissionPrf && misfit < ClearMisfit && Math.Min(asStored, orientation.Misfit(star, 0)) > margin * misfit)
        {
            return $"{Turned("The target", turn)} The star is now near {TargetPlacement.Show(star)}, which --target-pixel can set.";
        }

        if (hasMissionPrf && TurnOfBrightest(input) is { } other)
        {
            return $"{Turned("The brightest star", other)} Set the target's position with --target-pixel.";
        }

        if (asStored > StampOrientation.NoStarMisfit && UsualPlace(input.File) is { } usual && usual.DistanceTo(target) > OffCentre)
        {
            var maker = input.File.Product == PixelProduct.Cutout ? "TESScut would have put it" : "SPOC's aperture is";
            return $"No star is seen at {TargetPlacement.Show(target)}, where the WCS puts the target, and {maker} at {TargetPlacement.Show(usual)}. "
                + "If the stamp was cropped or binned and its WCS was not, the wrong position was measured: give --target-pixel.";
        }

        return null;
    }

    private static int? TurnOfBrightest(FitInput input)
    {
        var orientation = new StampOrientation(input.MedianImage, input.File.Cube.Shape, input.Prf, PeakReach);
        if (orientation.Peak() is not { } peak)
        {
            return null;
        }

        var (turn, misfit) = orientation.Best(other => orientation.Unturned(peak, other));
        return misfit < ClearMisfit && orientation.Misfit(peak, 0) > AtBrightest * misfit ? turn : null;
    }

    private static string Turned(string star, int turn) =>
        $"{star} fits the PRF better if the stamp is {(turn < StampOrientation.Transposing ? "flipped" : "transposed or rotated")}. "
        + "If the pixels were edited in that way and the WCS was not, the flux is wrong: use the original file.";

    private static StampPosition? UsualPlace(PixelFile file)
    {
        var shape = file.Cube.Shape;
        if (file.Product == PixelProduct.Cutout)
        {
            return new(shape.Width / 2, shape.Height / 2);
        }

        double x = 0, y = 0, count = 0;
        for (var pixel = 0; pixel < file.ApertureBits.Length; pixel++)
        {
            if ((file.ApertureBits.Span[pixel] & ApertureBit.Star) != 0)
            {
                x += shape.PositionOf(pixel).X;
                y += shape.PositionOf(pixel).Y;
                count++;
            }
        }

        return count > 0 ? new(x / count, y / count) : null;
    }
}
