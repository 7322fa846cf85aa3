using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Photometry.Core.Signals;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Signals;

/// <summary>The stage that tests the dips, flares and periods of the target's curve against the pixels, with no ephemeris.</summary>
internal sealed class SignalCheck
{
    // Depth over its noise, for a source that was picked from all the times and positions of a stamp.
    private const double LeastSignificance = 5;

    // In χ², of a star over another cause: 3 sigma.
    private const double LeastGain = 9;

    // The share of what a point source leaves that pointing and focus must explain to be the cause.
    private const double InstrumentShare = 0.7;

    // A sector has two ramps.
    private const int LeastRecurring = 3;

    // The target's own part of a signal must be this many of its errors to count.
    private const double LeastOwnSignificance = 3;

    // In pixels: the least offset that the errors of the PRF and the WCS cannot explain.
    private const double NotableOffset = 0.25;

    // In pixels: how far the search's rings may put a source from its true position.
    private const double RingSpacing = 1;

    private readonly FitInput input;
    private readonly TargetFit fit;
    private readonly EvenFrames frames;
    private readonly double[] flux;
    private readonly double[] columns;
    private readonly double[] rows;

    private SignalCheck(FitInput input, TargetFit fit, EvenFrames frames, ReadOnlySpan<double> flux)
    {
        (this.input, this.fit, this.frames, this.flux) = (input, fit, frames, frames.Average(flux));
        (columns, rows) = (frames.Average(fit.Curve.X.Span), frames.Average(fit.Curve.Y.Span));
    }

    private DifferencePixels Pixels => field ??= frames.Pixels(input.WindowCube, input.WindowImage(), input.File.Noise, input.Prf);

    private StampPosition Target => input.Window.FromStamp(fit.Stars[0].Position);

    /// <summary>The sources that the fit should also have, and a warning for each plain signal that is not the target's.</summary>
    /// <param name="input">What the model was given.</param>
    /// <param name="fit">What it made of that.</param>
    /// <param name="flux">The corrected curve, with one entry for each row of the file.</param>
    /// <param name="flags">Each row's flags so far.</param>
    public static Warned<OtherSources> Run(FitInput input, TargetFit fit, ReadOnlySpan<double> flux, FitFlags[] flags)
    {
        var usable = UsableCadences.Of(input, fit, flux, flags);
        return usable.Rows.Length == 0 ? OtherSources.None : new SignalCheck(input, fit, new(usable, input.Timeline.CadenceDays), flux).Run();
    }

    private Warned<OtherSources> Run()
    {
        var variation = new CurveVariation(frames, flux);
        List<Finding> inCurve =
        [
            .. CurveEvents.Find(frames, flux, Target).Where(group => !IsMasked(group)).Select(Test),
            .. Array.ConvertAll(variation.Periods(), days => Test(variation.Windows(days), Invariant($"The variation with a period of {days:G3} days"))),
        ];

        // The search by variance sees variation of any shape, but on a bright star it takes jitter for a source beside the target.
        if (fit.Diagnostics.VariationOffset > NotableOffset && inCurve.TrueForAll(signal => signal.Warning is null))
        {
            inCurve.Add(Test(variation.WindowsOfAll(), "The variation in the target's curve"));
        }

        // Only a scene can take another source. Most stars of a field are quiet, and no source has reached such a curve.
        List<Warning> warnings = [.. inCurve.Select(signal => signal.Warning).OfType<Warning>()];
        if (input.Settings.Model != StarModel.Scene || (input.Scene is not null && inCurve.Count == 0 && !fit.Stars[0].Variable))
        {
            return new(OtherSources.None, warnings);
        }

        // What an asteroid leaves in one image looks like a star that flares.
        var trials = PixelEvents.Scores(frames, flux, Pixels with { Free = Target }, Target);
        var moving = TrackSearch.Find(frames, trials, Pixels with { Free = Target });
        var around = EventGroup.Gather(frames, trials, PixelEvents.LeastSignificance)
            .Where(group => !moving.Exists(source => source.Reaches(Pixels.Cube.Shape, group.Events[0].Middle)))
            .Where(group => !HasVariableNeighbourAt(input.Window.ToStamp(group.Position)))
            .Select(group => Test(group).Source)
            .Where(source => source is not null && !HasVariableNeighbourAt(input.Window.ToStamp(source.Position)));
        List<SignalSource> lacking = [];
        foreach (var source in around.Concat(moving.Count == 0 ? inCurve.Select(signal => signal.Source) : []).OfType<SignalSource>())
        {
            lacking.AddRange(source.IsAt(Target) || lacking.Exists(other => other.IsAt(source.Position)) ? [] : [source]);
        }

        return new(new OtherSources(lacking, moving), warnings);
    }

    private Finding Test(EventGroup group) => Test(group.Windows(frames), Describe(group), group.Events.Count >= LeastRecurring);

    /// <summary>Places a signal, and says what a user must know if it is plain in the target's curve.</summary>
    private Finding Test(TransitWindows windows, string subject, bool recurs = true)
    {
        if (windows.Events.Count == 0)
        {
            return new(null, null);
        }

        var centroid = new DifferenceCentroid(new(windows, Pixels));
        var source = centroid.Fit();
        var inCurve = windows.Depth(flux);
        var pointing = SignalPlacement.Pointing(windows, columns, rows, fit.Stars[0].Position);
        if (source is { IsPoint: false })
        {
            // Beside a gap, a large pulsation passes for an event that these windows do not see.
            var isSeen = inCurve.Depth > LeastOwnSignificance * inCurve.Error && -GainOverInstrument() < InstrumentShare * source.ChiSquare;
            return new(null, isSeen ? WarningCode.SignalOffTarget.Because($"{subject} is no point source. {SignalWords.NoPointSource}") : null);
        }

        var position = source is { Significance: > LeastSignificance } ? SignalPlacement.Of(source, pointing, input, fit) : null;
        if (position is not { IsOffTarget: true })
        {
            var isDoubtful = fit.Diagnostics.Blended && position is not null && SignalWords.OtherCandidates(position, fit.Stars).Count > 0;
            return new(null, isDoubtful ? WarningCode.Blended.Because($"{subject} may be a neighbour's. {SignalWords.Evidence(position!, fit)}") : null);
        }

        // A companion too close to resolve looks like a shift, so it can only be known by recurring, and by fitting no worse than one.
        var gain = GainOverInstrument();
        if (gain < (recurs ? -2 * LeastGain : LeastGain))
        {
            return new(null, null);
        }

        // Another star may change at the same time as the target. It is then worth fitting, but the signal is the target's.
        var own = centroid.DepthBeside(input.Window.FromStamp(pointing), source!.Position);
        var isOwn = source.IsResolvedFrom(Target) && own.Depth > Math.Max(LeastOwnSignificance * own.Error, inCurve.Depth / 2);
        return new(
            Math.Min(gain, source.GainOverOnePixel) < LeastGain
                ? null
                : new(input.Window.FromStamp(position.Position), SignalPosition.ExcludedSigmas * position.Error, source.Depth),
            isOwn ? null : WarningCode.SignalOffTarget.Because($"{subject} is not on the target. {SignalWords.Evidence(position, fit)}"));

        // The controls know little of ramps, jumps and spells of jitter. In those, the target with its pointing and focus fits better than another star.
        double GainOverInstrument() =>
            centroid.Gain(source!, [Pixels.Render(input.Window.FromStamp(pointing)), .. InstrumentImages.Of(input, fit, Pixels)]);
    }

    private bool HasVariableNeighbourAt(StampPosition position) =>
        fit.Stars.Skip(1).Any(star => star.Variable && star.Position.DistanceTo(position) < RingSpacing);

    // The events of a given ephemeris are reported with it.
    private bool IsMasked(EventGroup group) =>
        2 * group.Events.Count(one => input.Settings.Detrend.Transits.Any(mask => mask.Covers(one.Middle))) > group.Events.Count;

    private string Describe(EventGroup group)
    {
        var (kind, count) = (group.Brightens ? "brightening" : "dip", group.Events.Count);
        var size = Invariant($"of about {group.Bins * frames.BinDays * TimeSpan.HoursPerDay:G2} hours at BTJD {group.Events[0].Middle:F2}");
        return $"The {kind} {size}{(count > 1 ? $", with {count - 1} like it," : "")}";
    }

    /// <param name="Source">Null unless the signal is on another star.</param>
    /// <param name="Warning">Null if it is the target's, as far as the pixels tell.</param>
    private sealed record Finding(SignalSource? Source, Warning? Warning);
}
