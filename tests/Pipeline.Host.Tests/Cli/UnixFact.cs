namespace Pipeline.Host.Tests.Cli;

/// <summary>A test that needs signals, links or bash, and is skipped on Windows.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs a Unix system." : null;
}
