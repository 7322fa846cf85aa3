using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>Sets a difference image's source beside the stars of a fit, which stand at another pointing.</summary>
internal static class SignalPlacement
{
    // In pixels. On real stars a variation is centred 0.05 to 0.2 pixels from the star's position in the stacked image.
    private const double ErrorFloor = 0.1;

    /// <summary>Where the target is on the stamp during the events. A median around each is hardly moved by the signal itself.</summary>
    /// <param name="windows">The events.</param>
    /// <param name="x">The target's column on each of the windows' rows.</param>
    /// <param name="y">Its row.</param>
    /// <param name="usual">Its position in the stacked image.</param>
    public static StampPosition Pointing(TransitWindows windows, ReadOnlyMemory<double> x, ReadOnlyMemory<double> y, StampPosition usual)
    {
        var pointing = new StampPosition(Mean(x), Mean(y));
        return double.IsFinite(pointing.X + pointing.Y) ? pointing : usual;

        double Mean(ReadOnlyMemory<double> coordinate) =>
            windows.Mean(Array.ConvertAll([.. windows.Events], window => Robust.Median(Array.ConvertAll(window.Rows, row => coordinate.Span[row]))));
    }

    public static SignalPosition Of(DifferenceSource source, StampPosition pointing, FitInput input, TargetFit fit)
    {
        var target = fit.Stars[0].Position;
        var position = input.Window.ToStamp(source.Position).Offset(target.X - pointing.X, target.Y - pointing.Y);

        // Where the fit and the WCS disagree, as when a close companion draws the fit, the target may be at either position.
        var floor = double.Hypot(ErrorFloor, target.DistanceTo(input.File.Target) / 2);
        var sky = input.File.Projection?.ToSky(position);
        var offset = position.DistanceTo(target);
        var arcseconds = SkyOffset.Arcseconds(offset, input.File.Projection?.ToSky(target), sky);
        var nearest = Array.IndexOf([.. fit.Stars], fit.Stars.MinBy(star => star.Position.DistanceTo(position)));
        return new(position, double.Hypot(source.PositionError, floor), sky, offset, arcseconds, nearest);
    }
}
