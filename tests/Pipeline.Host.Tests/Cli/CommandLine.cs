using System.Text.Json;
using Pipeline.Host.Cli;

namespace Pipeline.Host.Tests.Cli;

/// <summary>What a command line gave.</summary>
internal sealed record CliResult(int Status, string Output, string Error)
{
    /// <summary>Standard output as JSON.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Asserts the exit status, showing all that was printed if it differs.</summary>
    public CliResult Expect(int status)
    {
        Assert.True(Status == status, $"Exit status {Status}, not {status}.\n{Error}\n{Output}");
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        return this;
    }
}

/// <summary>Runs <c>jointphot</c> inside the test's process. Give it absolute paths: tests share a working folder.</summary>
internal static class CommandLine
{
    public static CliResult Run(params string[] arguments) => Run(context => context, arguments);

    /// <summary>Runs with a changed context: a cancellation token, a clock or environment variables, of which there are none.</summary>
    public static CliResult Run(Func<CliContext, CliContext> adjust, params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var context = new CliContext(TextWriter.Synchronized(output), TextWriter.Synchronized(error)) { Variable = _ => null };
        var status = Application.Run(arguments, adjust(context));
        return new CliResult((int)status, output.ToString(), error.ToString());
    }
}
