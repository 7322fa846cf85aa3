using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>The stage that finds which star each masked transit is on.</summary>
internal static class TransitLocator
{
    // Depth over its error. The best of a stamp's positions reaches 4 by chance.
    private const double LeastSignificance = 5;

    // In pixels. On real stars a variation is centred 0.05 to 0.2 pixels from the star's position in the stacked image.
    private const double ErrorFloor = 0.1;

    // A flag on more than this fraction of the cadences in transit may be the signal's own doing, and leaves none out.
    private const double MostFlagged = 1.0 / 3;

    private static readonly FitFlags[] Doubts =
        [FitFlags.MissingPixels, FitFlags.PixelRejected, FitFlags.ScatteredLight, FitFlags.PoorFit, FitFlags.LargeCorrection, FitFlags.Outburst];

    /// <summary>Gives one image for each transit mask, and warns of each signal that is off the target.</summary>
    public static Warned<List<DifferenceImage>> Run(FitInput input, TargetFit fit, FitFlags[] flags)
    {
        var images = input.Settings.Detrend.Transits.Select(ephemeris => Measure(input, fit, ephemeris, Windows(input, fit, flags, ephemeris))).ToList();
        var offTarget = images.Where(image => image.Signal is { IsOffTarget: true });
        return new(images, [.. offTarget.Select(image => WarningCode.SignalOffTarget.Because(SignalWords.Statement(image, fit)))]);
    }

    private static DifferenceImage Measure(FitInput input, TargetFit fit, TransitMask ephemeris, TransitWindows windows)
    {
        var window = input.Window;
        var image = new double[window.Stamp.PixelCount];
        Array.Fill(image, double.NaN);
        if (windows.Events.Count == 0)
        {
            return new(ephemeris, 0, image);
        }

        var median = new double[window.Shape.PixelCount];
        window.Cut(fit.Diagnostics.Saturated ? input.MedianImage.Span : input.UsableImage().Rates.Span, median);
        var centroid = new DifferenceCentroid(windows, input.WindowCube, median, input.File.Noise, input.Prf);
        for (var row = 0; row < window.Shape.Height; row++)
        {
            Array.Copy(centroid.Image, row * window.Shape.Width, image, ((window.Top + row) * window.Stamp.Width) + window.Left, window.Shape.Width);
        }

        // A saturated star loses its light at the ends of its bleed trail, which no PRF describes.
        var source = fit.Diagnostics.Saturated ? null : centroid.Fit();
        return new(ephemeris, windows.Events.Count, image)
        {
            Depth = source?.Depth ?? double.NaN,
            DepthError = source?.DepthError ?? double.NaN,
            Signal = source?.Depth > LeastSignificance * source?.DepthError ? Place(input, fit, windows, source!) : null,
            StarDepths = [DepthOf(0, fit.Curve.Flux), .. fit.Neighbours.Select(neighbour => DepthOf(neighbour.Star, neighbour.Flux))],
        };

        StarDepth DepthOf(int star, ReadOnlyMemory<double> flux)
        {
            var (depth, error) = windows.Depth(flux);
            return new(star, depth, error);
        }
    }

    private static SignalPosition Place(FitInput input, TargetFit fit, TransitWindows windows, DifferenceSource source)
    {
        var target = fit.Stars[0].Position;
        var pointing = new StampPosition(AtEvents(fit.Curve.X, windows, target.X), AtEvents(fit.Curve.Y, windows, target.Y));
        var position = input.Window.ToStamp(source.Position).Offset(target.X - pointing.X, target.Y - pointing.Y);

        // Where the fit and the WCS disagree, as when a close companion draws the fit, the target may be at either position.
        var floor = double.Hypot(ErrorFloor, target.DistanceTo(input.File.Target) / 2);
        var sky = input.File.Projection?.ToSky(position);
        var offset = position.DistanceTo(target);
        var arcseconds = SkyOffset.Arcseconds(offset, input.File.Projection?.ToSky(target), sky);
        var nearest = fit.Stars.Index().MinBy(star => star.Item.Position.DistanceTo(position)).Index;
        return new(position, double.Hypot(source.PositionError, floor), sky, offset, arcseconds, nearest);
    }

    /// <summary>The mean over the events of one of the target's coordinates. A median around each is hardly moved by the signal itself.</summary>
    private static double AtEvents(ReadOnlyMemory<double> coordinate, TransitWindows windows, double usual)
    {
        var mean = windows.Events.Select((window, i) => windows.Weight(i) * Robust.Median(Array.ConvertAll(window.Rows, row => coordinate.Span[row]))).Sum();
        return double.IsFinite(mean) ? mean : usual;
    }

    private static TransitWindows Windows(FitInput input, TargetFit fit, FitFlags[] flags, TransitMask ephemeris)
    {
        var timeline = input.Timeline;
        var rows = timeline.Rows.Span;
        var days = timeline.Days.Span;
        var flux = fit.Curve.Flux.Span;
        var others = input.Settings.Detrend.Transits.Where(other => other != ephemeris).ToArray();
        List<int> inTransit = [], outOfTransit = [];
        for (var i = 0; i < rows.Length; i++)
        {
            var usable = double.IsFinite(flux[rows[i]]);
            foreach (var other in others)
            {
                usable &= other.DaysFromMidTransit(days[i]) > TransitWindows.FlankStart(other.DurationDays, timeline.CadenceDays);
            }

            var distance = ephemeris.DaysFromMidTransit(days[i]);
            if (usable && distance <= ephemeris.DurationDays / 2)
            {
                inTransit.Add(i);
            }
            else if (usable && distance > TransitWindows.FlankStart(ephemeris.DurationDays, timeline.CadenceDays))
            {
                outOfTransit.Add(i);
            }
        }

        var excluded = Doubts
            .Where(flag => inTransit.Count(i => (flags[timeline.Rows.Span[i]] & flag) != 0) <= MostFlagged * inTransit.Count)
            .Aggregate(FitFlags.None, (all, flag) => all | flag);
        return TransitWindows.Of(Unflagged(inTransit), Unflagged(outOfTransit), ephemeris.PeriodDays, ephemeris.Epoch, ephemeris.DurationDays, timeline.CadenceDays);

        CadenceList Unflagged(List<int> indices)
        {
            indices.RemoveAll(i => (flags[timeline.Rows.Span[i]] & excluded) != 0);
            return new([.. indices.Select(i => timeline.Rows.Span[i])], [.. indices.Select(i => timeline.Days.Span[i])]);
        }
    }
}
