namespace Pipeline.Stages.Archive;

/// <summary>
/// What all requests have learned about one server. A batch gives up at once on a server that has never worked, so that it does
/// not sit through retries for each target; it bears with one that has worked, so that a short outage does not fail a night's run.
/// </summary>
/// <param name="clock">Tells the time.</param>
/// <param name="patience">How long to bear with an outage, and then how long to leave the server alone.</param>
internal sealed class ServerHealth(TimeProvider clock, TimeSpan patience)
{
    /// <summary>Fewer failed requests in a row than this may be the fault of their own files.</summary>
    private const int FailuresInAnOutage = 4;

    private readonly Lock _gate = new();
    private DateTimeOffset? _lastAnswer;
    private DateTimeOffset _holdUntil;
    private (ArchiveFault Fault, DateTimeOffset Until)? _outage;
    private int _failures;

    public bool HasAnswered
    {
        get
        {
            lock (_gate)
            {
                return _lastAnswer is not null;
            }
        }
    }

    /// <summary>How long a request must wait before it is sent.</summary>
    /// <exception cref="ArchiveFault">It should not be sent at all.</exception>
    public TimeSpan Admit()
    {
        lock (_gate)
        {
            var now = clock.GetUtcNow();
            if (_outage is { Fault: var fault } outage && now < outage.Until)
            {
                throw new ArchiveFault($"not tried, because earlier {fault.Message}", FaultOutlook.Final, fault) { Advice = fault.Advice };
            }

            return _holdUntil - now <= patience ? _holdUntil - now
                : throw new ArchiveFault($"the archive asks for no requests before {_holdUntil:yyyy-MM-dd HH:mm} UTC", FaultOutlook.Final);
        }
    }

    /// <summary>Notes a Retry-After, which binds every request and not only the one that drew it.</summary>
    public void HoldFor(TimeSpan wait)
    {
        lock (_gate)
        {
            var until = clock.GetUtcNow() + wait;
            _holdUntil = until > _holdUntil ? until : _holdUntil;
        }
    }

    /// <summary>Notes a definite answer, even if it was "not found".</summary>
    public void Answered()
    {
        lock (_gate)
        {
            (_lastAnswer, _failures, _outage) = (clock.GetUtcNow(), 0, null);
        }
    }

    /// <summary>Notes that a request has used up its retries or its time.</summary>
    public void Failed(ArchiveFault fault)
    {
        lock (_gate)
        {
            var now = clock.GetUtcNow();
            var persistent = ++_failures >= FailuresInAnOutage;
            if (_lastAnswer is { } last ? persistent && now - last > patience : persistent || fault.Outlook == FaultOutlook.Unreachable)
            {
                _outage = (fault, now + patience);
            }
        }
    }
}
