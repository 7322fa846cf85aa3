namespace Pipeline.Stages.Fetch;

/// <summary>
/// What all requests have learned about one server. A batch gives up at once on a server that has never worked, so that it does
/// not sit through retries for each target; it keeps trying one that has worked, so that a short outage does not fail a night's run.
/// </summary>
/// <param name="clock">Tells the time.</param>
/// <param name="patience">How long to keep trying in an outage, and then how long to leave the server alone.</param>
internal sealed class ServerHealth(TimeProvider clock, TimeSpan patience)
{
    /// <summary>Fewer failed requests in a row than this may be the fault of their own files.</summary>
    private const int FailuresInAnOutage = 4;

    private readonly Lock gate = new();
    private DateTimeOffset? lastAnswer;
    private DateTimeOffset holdUntil;
    private (ArchiveFault Fault, DateTimeOffset Until)? givenUp;
    private int failures;

    public bool HasAnswered
    {
        get
        {
            lock (gate)
            {
                return lastAnswer is not null;
            }
        }
    }

    /// <summary>How long a request must wait before it is sent.</summary>
    /// <exception cref="ArchiveFault">It should not be sent at all.</exception>
    public TimeSpan Admit()
    {
        lock (gate)
        {
            var now = clock.GetUtcNow();
            if (givenUp is { Fault: var fault } outage && now < outage.Until)
            {
                throw new ArchiveFault($"not tried, because earlier {fault.Message}", Retryability.Final, fault) { Advice = fault.Advice };
            }

            return holdUntil - now <= patience ? holdUntil - now
                : throw new ArchiveFault($"the archive asks for no requests before {holdUntil:yyyy-MM-dd HH:mm} UTC", Retryability.Final);
        }
    }

    /// <summary>Notes a Retry-After, which binds every request and not only the one that drew it.</summary>
    public void HoldFor(TimeSpan wait)
    {
        lock (gate)
        {
            var until = clock.GetUtcNow() + wait;
            holdUntil = until > holdUntil ? until : holdUntil;
        }
    }

    /// <summary>Notes a definite answer, even if it was "not found".</summary>
    public void Answered()
    {
        lock (gate)
        {
            lastAnswer = clock.GetUtcNow();
            failures = 0;
            givenUp = null;
        }
    }

    /// <summary>Notes that a request has used up its retries or its time.</summary>
    public void Failed(ArchiveFault fault)
    {
        lock (gate)
        {
            var now = clock.GetUtcNow();
            var persistent = ++failures >= FailuresInAnOutage;
            if (lastAnswer is { } last ? persistent && now - last > patience : persistent || fault.Outlook == Retryability.Unreachable)
            {
                givenUp = (fault, now + patience);
            }
        }
    }
}
