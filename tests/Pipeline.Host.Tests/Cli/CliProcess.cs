using System.Diagnostics;
using System.Globalization;

namespace Pipeline.Host.Tests.Cli;

/// <summary><c>jointphot</c> as a real process, for tests of signals, working folders and what a shell sees.</summary>
internal sealed class CliProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> error;

    public CliProcess(string workingFolder, IEnumerable<string> arguments, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [Assembly, .. arguments])
        {
            WorkingDirectory = workingFolder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in variables)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        error = process.StandardError.ReadToEndAsync();
    }

    /// <summary>The built program, for <c>dotnet</c> to run.</summary>
    public static string Assembly { get; } = Path.Combine(AppContext.BaseDirectory, "jointphot.dll");

    public bool HasExited => process.HasExited;

    public static CliResult Run(string workingFolder, params string[] arguments)
    {
        using var process = new CliProcess(workingFolder, arguments);
        return process.Finish();
    }

    /// <summary>Sends a signal such as "TERM" to this process alone.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", "kill -s \"$0\" \"$1\"", name, process.Id.ToString(CultureInfo.InvariantCulture)]);
        kill.WaitForExit();
    }

    public CliResult Finish()
    {
        Assert.True(process.WaitForExit(Patience), "jointphot did not end.");
        return new CliResult(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill();
        process.Dispose();
    }
}
