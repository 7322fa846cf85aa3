using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;

namespace Photometry.Core.Signals;

/// <summary>A dip or a brightening.</summary>
/// <param name="Middle">Its time, in days.</param>
/// <param name="Significance">Its size over the noise at its duration.</param>
internal sealed record SignalEvent(double Middle, double Significance);

/// <summary>The significance of a box that starts at each bin, positive for a brightening; 0 where it is unknown.</summary>
/// <param name="Position">Of the source whose series it is.</param>
/// <param name="Bins">The box's duration.</param>
/// <param name="Scores">One for each bin.</param>
internal sealed record BoxScores(StampPosition Position, int Bins, double[] Scores)
{
    /// <summary>The score that is furthest from 0.</summary>
    public double Extreme()
    {
        var extreme = 0.0;
        foreach (var score in Scores)
        {
            extreme = Math.Abs(score) > Math.Abs(extreme) ? score : extreme;
        }

        return extreme;
    }
}

/// <summary>Events of one sign and duration, which may be one star's.</summary>
/// <param name="Position">Roughly where they were sought.</param>
/// <param name="Brightens">False for dips.</param>
/// <param name="Bins">The duration.</param>
/// <param name="Events">The most significant first.</param>
internal sealed record EventGroup(StampPosition Position, bool Brightens, int Bins, IReadOnlyList<SignalEvent> Events)
{
    /// <summary>The least significance of an event that is like a stronger one.</summary>
    public const double LeastMember = 3;

    // A far weaker event than the strongest is as likely to be another source's, or that one's ringing.
    private const double LeastShare = 0.3;

    private const int MostGroups = 4;
    private const int MostEvents = 24;

    /// <summary>The strongest event with those like it, then the strongest that is left, and so on. No two events overlap.</summary>
    /// <param name="frames">The bins.</param>
    /// <param name="trials">Their scores are used up.</param>
    /// <param name="leastLeader">The significance that a group's first event needs.</param>
    public static List<EventGroup> Gather(EvenFrames frames, IReadOnlyList<BoxScores> trials, double leastLeader)
    {
        List<EventGroup> groups = [];
        while (groups.Count < MostGroups && trials.MaxBy(trial => Math.Abs(trial.Extreme())) is { } best && Math.Abs(best.Extreme()) >= leastLeader)
        {
            groups.Add(Take(frames, trials, best));
        }

        // A cosmic ray looks the same as an event of one cadence.
        return groups.FindAll(group => group.Bins * frames.CadencesInBin > 1);
    }

    /// <summary>A window for each event that has both flanks, with a positive difference.</summary>
    public TransitWindows Windows(EvenFrames frames)
    {
        var duration = Bins * frames.BinDays;
        var clear = TransitWindows.FlankStart(duration, frames.BinDays);
        var near = new bool[frames.Days.Length];
        foreach (var one in Events)
        {
            foreach (var bin in frames.Filled.Rows.AsSpan(frames.Filled.Between(one.Middle - clear, one.Middle + clear)))
            {
                near[bin] = true;
            }
        }

        var layout = new WindowLayout(frames.Where(bin => !near[bin]), duration, frames.BinDays);
        var windows = Events.Select(one => layout.Around(one.Middle, frames.Filled)).OfType<TransitWindow>();
        return new([.. windows.Select(window => Brightens ? window.Negated() : window)], layout.Controls());
    }

    private static EventGroup Take(EvenFrames frames, IReadOnlyList<BoxScores> trials, BoxScores best)
    {
        var (position, bins, own) = best;
        var leader = best.Extreme();
        var least = Math.Max(LeastMember, LeastShare * Math.Abs(leader));
        List<SignalEvent> events = [];
        while (events.Count < MostEvents && (leader > 0 ? own.Max() : own.Min()) is var score && Math.Sign(leader) * score >= least)
        {
            var first = Array.IndexOf(own, score);
            events.Add(new(frames.Days[first] + ((bins - 1) * frames.BinDays / 2), Math.Abs(score)));

            // A filter rings for about a duration on either side.
            var margin = Math.Max(bins, 3);
            foreach (var trial in trials)
            {
                trial.Scores.AsSpan(Math.Max(first - margin - (2 * trial.Bins) + 1, 0)..Math.Min(first + bins + margin + trial.Bins, own.Length)).Clear();
            }
        }

        return new(position, leader > 0, bins, events);
    }
}
