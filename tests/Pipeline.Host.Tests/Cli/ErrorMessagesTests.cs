using Pipeline.Host.Cli;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Tests.Cli;

public sealed class ErrorMessagesTests
{
    [Fact]
    public void Guard_BadInput_GivesItsMessageAndStatus2() =>
        Assert.Equal(
            (ExitStatus.BadUsage, "error: a.csv: it is empty. Fill it.\n"),
            Fail(new AggregateException(new InputException(ProblemKind.Malformed, "a.csv", "it is empty", "Fill it."))));

    [Fact]
    public void Guard_ArchiveDown_IsNotBadUsage() =>
        Assert.Equal(ExitStatus.Failed, Fail(new InputException(ProblemKind.Unavailable, "MAST", "it is down", "Wait.")).Status);

    [Fact]
    public void Guard_UnexpectedException_IsOneLine()
    {
        var (status, error) = Fail(new InvalidOperationException("two\nlines \u001b[2J"));

        Assert.Equal(ExitStatus.Failed, status);
        Assert.StartsWith(@"error: Unexpected InvalidOperationException: two\u000alines \u001b[2J.", error, StringComparison.Ordinal);
        Assert.Single(error, '\n');
    }

    [Theory]
    [InlineData(true, 130)]
    [InlineData(false, 1)]
    public void Guard_Cancellation_IsAnInterruptionOnlyAfterASignal(bool signalled, int expected) =>
        Assert.Equal(expected, (int)Fail(new OperationCanceledException(), signalled).Status);

    private static (ExitStatus Status, string Error) Fail(Exception thrown, bool signalled = false)
    {
        using var error = new StringWriter { NewLine = "\n" };
        var context = new CliContext(TextWriter.Null, error) { Cancellation = new CancellationToken(signalled), Variable = _ => null };
        return (ErrorMessages.Guard(context, () => throw thrown), error.ToString());
    }
}
