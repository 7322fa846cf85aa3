using Photometry.Core.DifferenceImaging;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>The stage that finds which star each masked transit is on.</summary>
internal static class TransitLocator
{
    // Depth over its error. The best of a stamp's positions reaches 4 by chance.
    private const double LeastSignificance = 5;

    // A flag on more than this fraction of the cadences in transit may be the signal's own doing, and leaves none out.
    private const double MostFlagged = 1.0 / 3;

    private static readonly FitFlags[] Doubts =
        [FitFlags.MissingPixels, FitFlags.PixelRejected, FitFlags.ScatteredLight, FitFlags.PoorFit, FitFlags.LargeCorrection, FitFlags.Outburst];

    /// <summary>Gives one image for each transit mask, and warns of each signal that is off the target.</summary>
    public static Warned<List<DifferenceImage>> Run(FitInput input, TargetFit fit, FitFlags[] flags)
    {
        var images = input.Settings.Detrend.Transits.Select(ephemeris => Measure(input, fit, ephemeris, Windows(input, fit, flags, ephemeris))).ToList();
        var offTarget = images.Where(image => image.IsOffTarget);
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

        var stack = new DifferenceStack(windows, new(input.WindowCube, input.WindowImage(withSaturated: fit.Diagnostics.Saturated), input.File.Noise, input.Prf));
        for (var row = 0; row < window.Shape.Height; row++)
        {
            Array.Copy(stack.Image, row * window.Shape.Width, image, ((window.Top + row) * window.Stamp.Width) + window.Left, window.Shape.Width);
        }

        // A saturated star loses its light at the ends of its bleed trail, which no PRF describes.
        var source = fit.Diagnostics.Saturated ? null : new DifferenceCentroid(stack).Fit();
        var pointing = SignalPlacement.Pointing(windows, fit.Curve.X, fit.Curve.Y, fit.Stars[0].Position);
        return new(ephemeris, windows.Events.Count, image)
        {
            Depth = source?.Depth ?? double.NaN,
            DepthError = source?.DepthError ?? double.NaN,
            IsPoint = source?.IsPoint ?? true,
            Signal = source is { IsPoint: true } && source.Depth > LeastSignificance * source.DepthError ? SignalPlacement.Of(source, pointing, input, fit) : null,
            StarDepths = [DepthOf(0, fit.Curve.Flux), .. fit.Neighbours.Select(neighbour => DepthOf(neighbour.Star, neighbour.Flux))],
        };

        StarDepth DepthOf(int star, ReadOnlyMemory<double> flux)
        {
            var (depth, error) = windows.Depth(flux);
            return new(star, depth, error);
        }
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
