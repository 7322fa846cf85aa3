using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;

namespace Pipeline.Stages.Comparison;

/// <summary>Which rows of a reference stand for each of our selected rows.</summary>
internal sealed class RowPairing
{
    // In days. Rows of one cadence number differ in time by the barycentric correction at most, which is under 10 minutes.
    private const double SameCadenceDays = 15.0 / 1440;

    // Cadence lengths that differ by more than this factor are of different kinds; the mission's differ by 1.67 or more.
    private const double SameLength = 1.25;

    // A mean of shorter cadences needs this fraction of them.
    private const double LeastFill = 0.8;

    private readonly Timeline ours;
    private readonly Timeline theirs;

    // For each entry of our timeline, a range of entries of theirs.
    private readonly int[] starts;
    private readonly int[] ends;

    public RowPairing(PixelFile file, Timeline timeline, ReferenceCurve reference, int qualityMask)
    {
        ours = timeline;
        theirs = UsableRows(reference, qualityMask);
        (starts, ends) = (new int[ours.Rows.Length], new int[ours.Rows.Length]);
        var ratio = ours.CadenceDays / theirs.CadenceDays;
        IsCoarser = ratio < 1 / SameLength;
        RowsPerCadence = ratio > SameLength ? ratio : 1;
        ByCadenceNumber = !IsCoarser && RowsPerCadence == 1 && PairByNumber(file.CadenceNumber.Span, reference.CadenceNumber.Span);
        if (!IsCoarser && !ByCadenceNumber)
        {
            PairByTime();
        }
    }

    public bool ByCadenceNumber { get; }

    /// <summary>The reference's cadences are longer than ours, so nothing is paired.</summary>
    public bool IsCoarser { get; }

    /// <summary>Above 1 where the reference's cadences are shorter than ours, and are averaged.</summary>
    public double RowsPerCadence { get; }

    /// <summary>A series of the reference on our rows, NaN where there is no pair.</summary>
    public double[] OnOurRows(ReadOnlySpan<double> series)
    {
        var paired = ours.EmptySeries();
        ReadOnlySpan<int> ourRows = ours.Rows.Span, theirRows = theirs.Rows.Span;
        for (var i = 0; i < starts.Length; i++)
        {
            double sum = 0, count = 0;
            foreach (var row in theirRows[starts[i]..ends[i]])
            {
                (sum, count) = double.IsFinite(series[row]) ? (sum + series[row], count + 1) : (sum, count);
            }

            paired[ourRows[i]] = count >= Math.Round(LeastFill * RowsPerCadence) ? sum / count : double.NaN;
        }

        return paired;
    }

    // QLP's bits are its own, and any of them marks a cadence as bad.
    private static Timeline UsableRows(ReferenceCurve reference, int qualityMask)
    {
        var mask = reference.Author == "QLP" && qualityMask != 0 ? ~0 : qualityMask;
        List<int> timed = [], usable = [];
        for (var row = 0; row < reference.Time.Length; row++)
        {
            if (double.IsFinite(reference.Time.Span[row]))
            {
                timed.Add(row);
                if (reference.Quality.IsEmpty || (reference.Quality.Span[row] & mask) == 0)
                {
                    usable.Add(row);
                }
            }
        }

        var days = Timeline.Of(reference.Time, timed.ToArray(), double.NaN).Days.Span;
        var steps = new double[Math.Max(days.Length - 1, 0)];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = days[i + 1] > days[i] ? days[i + 1] - days[i] : double.NaN;
        }

        // The lower quartile is the cadence even where rows have been removed.
        return Timeline.Of(reference.Time, usable.ToArray(), Robust.Quantile(steps, 0.25));
    }

    /// <summary>Pairs by number if both sides have numbers, and every pair agrees in time.</summary>
    private bool PairByNumber(ReadOnlySpan<int> ourNumbers, ReadOnlySpan<int> theirNumbers)
    {
        if (theirNumbers.IsEmpty || !ourNumbers.ContainsAnyExcept(0))
        {
            return false;
        }

        var entryOf = new Dictionary<int, int>(theirs.Rows.Length);
        for (var entry = 0; entry < theirs.Rows.Length; entry++)
        {
            if (!entryOf.TryAdd(theirNumbers[theirs.Rows.Span[entry]], entry))
            {
                return false;
            }
        }

        int pairs = 0, clashes = 0;
        for (var i = 0; i < starts.Length; i++)
        {
            if (entryOf.Remove(ourNumbers[ours.Rows.Span[i]], out var entry))
            {
                (starts[i], ends[i]) = (entry, entry + 1);
                pairs++;
                clashes += Math.Abs(theirs.Days.Span[entry] - ours.Days.Span[i]) > SameCadenceDays ? 1 : 0;
            }
        }

        return pairs > 0 && clashes == 0;
    }

    /// <summary>Takes the reference's rows within half a cadence; of equally long cadences, the nearest alone.</summary>
    private void PairByTime()
    {
        ReadOnlySpan<double> days = ours.Days.Span, others = theirs.Days.Span;
        for (int i = 0, start = 0, end = 0; i < days.Length; i++)
        {
            while (start < others.Length && others[start] < days[i] - (ours.CadenceDays / 2))
            {
                start++;
            }

            while (end < others.Length && others[end] < days[i] + (ours.CadenceDays / 2))
            {
                end++;
            }

            var nearest = start;
            while (nearest + 1 < end && Math.Abs(others[nearest + 1] - days[i]) <= Math.Abs(others[nearest] - days[i]))
            {
                nearest++;
            }

            (starts[i], ends[i]) = RowsPerCadence > 1 || start >= end ? (start, Math.Max(start, end)) : (nearest, nearest + 1);
        }
    }
}
