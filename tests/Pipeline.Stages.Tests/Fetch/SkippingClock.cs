using Microsoft.Extensions.Time.Testing;

namespace Pipeline.Stages.Tests.Fetch;

/// <summary>
/// A clock that moves only when the code waits, and then by the whole wait at once. Deadlines run on it too, so tests
/// use the real delays and limits, take no time, and cannot be upset by a busy machine. It suits one request at a time.
/// </summary>
internal sealed class SkippingClock() : FakeTimeProvider(DateTimeOffset.UtcNow)
{
    public List<TimeSpan> Waits { get; } = [];

    public double SecondsWaited => Waits.Sum(wait => wait.TotalSeconds);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        if (state is Task)
        {
            Waits.Add(dueTime);
            Advance(dueTime);
        }

        return timer;
    }
}
