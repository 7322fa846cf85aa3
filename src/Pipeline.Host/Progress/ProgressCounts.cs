using Pipeline.Host.Batches;

namespace Pipeline.Host.Progress;

/// <summary>How far a run has got.</summary>
/// <param name="Total">The targets in all.</param>
internal sealed record ProgressCounts(int Total)
{
    public int Processed { get; init; }

    public int Unchanged { get; init; }

    public int Failed { get; init; }

    public int Finished => Processed + Unchanged + Failed;

    public ProgressCounts With(TargetAction action) => action switch
    {
        TargetAction.Processed => this with { Processed = Processed + 1 },
        TargetAction.Unchanged => this with { Unchanged = Unchanged + 1 },
        _ => this with { Failed = Failed + 1 },
    };

    /// <summary>Such as "1200/20000, 3 failed, 35.2/s, 9 min left".</summary>
    public string Describe(TimeSpan elapsed)
    {
        // Up-to-date targets take no time, and counting them would promise too early an end.
        var rate = (Processed + Failed) / elapsed.TotalSeconds;
        var counts = $"{Finished}/{Total}{(Failed > 0 ? $", {Failed} failed" : "")}";
        return rate is > 0 and < double.PositiveInfinity
            ? $"{counts}, {(rate >= 1 ? $"{rate:F1}/s" : $"{rate * 60:F1}/min")}, {Duration(Math.Ceiling((Total - Finished) / rate))} left"
            : counts;
    }

    /// <summary>Such as "812 of 1,024 tiles to do, with about 41,000 stars".</summary>
    public static string OfTiles(int left, int all, long stars) =>
        FormattableString.Invariant($"{left:N0} of {all:N0} {(all == 1 ? "tile" : "tiles")} to do, with about {stars:N0} {(stars == 1 ? "star" : "stars")}");

    public static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{seconds:F0} s",
        < 6000 => $"{seconds / 60:F0} min",
        _ => $"{seconds / 3600:F1} h",
    };
}
