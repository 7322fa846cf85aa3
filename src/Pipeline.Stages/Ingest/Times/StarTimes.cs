using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Times;

/// <summary>Takes a file's times to the barycentre along the target's own direction. All times are in days.</summary>
internal static class StarTimes
{
    /// <summary>From times that hold a known correction for some other direction; an empty one stands for none.</summary>
    public static double[] FromCorrection(ReadOnlySpan<double> time, ReadOnlySpan<double> correction, SkyPosition target)
    {
        var travel = new LightTravelTime(target);
        var times = new double[time.Length];
        for (var row = 0; row < times.Length; row++)
        {
            var onBoard = time[row] - (correction.IsEmpty ? 0 : correction[row]);
            times[row] = onBoard + travel.At(onBoard);
        }

        return times;
    }

    /// <summary>From times that are barycentric for another, known direction.</summary>
    public static double[] FromDirection(ReadOnlySpan<double> time, SkyPosition other, SkyPosition target)
    {
        var applied = new LightTravelTime(other);
        var correction = new double[time.Length];
        for (var row = 0; row < correction.Length; row++)
        {
            correction[row] = applied.At(time[row]);
        }

        return FromCorrection(time, correction, target);
    }
}
