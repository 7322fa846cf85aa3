using System.Runtime.InteropServices;

namespace Pipeline.Host.Cli;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation. A second Ctrl-C ends the process at once.</summary>
internal sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;

    public StopSignals()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
        source.Dispose();
    }

    // Schedulers may send SIGTERM more than once, to the job and to its process group; they follow it with SIGKILL themselves.
    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = signal.Signal == PosixSignal.SIGTERM || !source.IsCancellationRequested;
        try
        {
            source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The signal came as the process was ending anyway.
        }
    }
}
