namespace Pipeline.Host.Tests.Cli;

public sealed class FolderArgumentTests
{
    [Theory]
    [InlineData("", "run", "in", "--offline", "--out")]
    [InlineData("/", "run", "in", "--offline", "--out")]
    [InlineData("/below", "run", "in", "--offline", "--out")]
    [InlineData("", "simulate", "--out")]
    [InlineData("/below", "bounds", "--sweep")]
    public void FileInTheWay_IsNamed_AndIsBadUsage(string rest, params string[] arguments)
    {
        using var work = new Workspace();
        var file = work.AddPixels("a_tp.fits", 5);

        var result = CommandLine.Run([.. arguments.Select(word => word == "in" ? work.In : word), file + rest]).Expect(2);

        Assert.Contains($"{file} is a file, not a folder", result.Error, StringComparison.Ordinal);
    }
}
