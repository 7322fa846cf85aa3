using Pipeline.Stages.Cadences;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Signals;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>A target fitted and corrected, with the signals of its curve tested against the pixels.</summary>
/// <param name="Stamp">The fit and the aperture, with the flags of all three stages.</param>
/// <param name="Corrected">The corrected curve.</param>
/// <param name="Lacking">Sources whose light is in that curve, and that the fit does not have.</param>
internal sealed record CheckedPhotometry(StampPhotometry Stamp, CorrectedCurve Corrected, OtherSources Lacking)
{
    /// <summary>Where a signal proves to be another source's, the scene is fitted once more, with that source. What is then left is warned of.</summary>
    public static Warned<CheckedPhotometry> Measure(TargetInputs inputs, PipelineSettings settings, CadenceSelection selection)
    {
        var first = Measure(inputs, settings, selection, OtherSources.None);
        return first.Value.Lacking.Any ? Measure(inputs, settings, selection, first.Value.Lacking) : first;
    }

    private static Warned<CheckedPhotometry> Measure(TargetInputs inputs, PipelineSettings settings, CadenceSelection selection, OtherSources others)
    {
        List<Warning> warnings = [];
        var stamp = warnings.Collect(StampPhotometry.Measure(inputs, settings, selection, others));
        var (input, fit) = (stamp.Input, stamp.Fit);
        var flags = RowFlags.Union(stamp.Flags, warnings.Collect(Crossings.Flag(input, fit)));

        var (corrected, correctionFlags) = warnings.Collect(SystematicsCorrection.Run(input, fit, flags));
        flags = RowFlags.Union(flags, correctionFlags);

        var lacking = warnings.Collect(SignalCheck.Run(input, fit, corrected.Flux.Span, flags));
        return new(new CheckedPhotometry(stamp with { Flags = flags }, corrected, lacking), warnings);
    }
}
