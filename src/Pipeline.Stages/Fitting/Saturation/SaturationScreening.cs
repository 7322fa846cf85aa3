using Pipeline.Stages.Cadences;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting.Saturation;

/// <summary>Reports saturation short of a saturated target: a neighbour's, or the target's own on some cadences, as in a flare.</summary>
internal static class SaturationScreening
{
    private const double CoreRadius = 1.5;

    public static Warned<FitFlags[]> Flag(FitInput input, TargetFit fit)
    {
        List<Warning> warnings = [];
        if (input.SaturatedPixels.Span.Count(true) is > 0 and var spoiled)
        {
            warnings.Add(WarningCode.PixelsLeftOut.Because($"A saturated neighbour bleeds into {spoiled} pixels, which were left out."));
        }

        if (fit.Diagnostics.Saturated)
        {
            return new([], warnings);
        }

        var core = input.UsableImage().PixelsNear(fit.Stars[0].Position, CoreRadius);
        ReadOnlySpan<double> flux = fit.Curve.Flux.Span, sky = fit.Curve.Sky.Span;
        var flags = new FitFlags[flux.Length];
        var count = 0;
        foreach (var row in input.Selection.Rows.Span)
        {
            // No pixel holds more than the whole star, so most stars need no look at their pixels.
            if (flux[row] + sky[row] > SaturationMap.Level && IsSaturated(input.File.Cube.Frame(row), core))
            {
                flags[row] = FitFlags.Saturated;
                count++;
            }
        }

        if (count > 0)
        {
            warnings.Add(WarningCode.SaturationLoss.Because($"The star reaches saturation on {count} of its cadences. They are flagged, and their fitted flux may be too low."));
        }

        return new(flags, warnings);
    }

    private static bool IsSaturated(ReadOnlySpan<float> frame, int[] pixels)
    {
        foreach (var pixel in pixels)
        {
            if (frame[pixel] > SaturationMap.Level)
            {
                return true;
            }
        }

        return false;
    }
}
