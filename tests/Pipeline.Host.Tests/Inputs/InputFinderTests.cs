using Pipeline.Host.Inputs;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Inputs;

public sealed class InputFinderTests : IDisposable
{
    private readonly Workspace work = new();

    public InputFinderTests()
    {
        foreach (var name in new[] { "a1.fits", "a2.fits.gz", "b[1].fits", "a.txt", "s1/c.fits", "s2/deep/d.fits", ".hidden/e.fits" })
        {
            work.AddBytes(name, []);
        }
    }

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("", "a1.fits a2.fits.gz b[1].fits c.fits d.fits")]
    [InlineData("a*", "a1.fits a2.fits.gz")]
    [InlineData("a?.fits", "a1.fits")]
    [InlineData("a[2-9]*", "a2.fits.gz")]
    [InlineData("a[!2]*", "a1.fits")]
    [InlineData("b[1].fits", "b[1].fits")]
    [InlineData("s*", "c.fits d.fits")]
    [InlineData("s*/*.fits", "c.fits")]
    [InlineData("**/[ad]*.fits", "a1.fits d.fits")]
    [InlineData("s1/../s2/*/d.fits", "d.fits")]
    public void Find_ExpandsFoldersAndPatterns(string input, string expected) =>
        Assert.Equal(expected, string.Join(' ', InputFinder.Find([Path.Combine(work.In, input)]).Select(found => Path.GetFileName(found.Path))));

    [Theory]
    [InlineData("z*")]
    [InlineData("a[9-0]*")]
    [InlineData("a[")]
    [InlineData("*.txt")]
    public void Find_PatternThatMatchesNoFitsFile_IsAProblem(string input) => Assert.NotNull(Assert.Single(InputFinder.Find([Path.Combine(work.In, input)])).Problem);

    [UnixFact]
    public void Find_ThroughLoopsOfLinksAndRepeatedArguments_GivesEachFileOnce()
    {
        Directory.CreateSymbolicLink(work.PathOf("in/s1/loop"), "..");
        Directory.CreateSymbolicLink(work.PathOf("alias"), "in");

        var found = InputFinder.Find([work.PathOf("alias/s1/c.fits"), work.In, work.PathOf("alias/**/*.fits")]);

        Assert.Equal(5, found.Count);
        Assert.Equal("c.fits", Path.GetFileName(Assert.Single(found, input => input.Named).Path));
    }
}
