using Pipeline.Host.Joining;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Tests.Joining;

public class StarGroupingTests
{
    private const double Arcsecond = 1.0 / 3600;

    [Fact]
    public void Of_TicNumbers_DecideWhateverThePositions() =>
        Assert.Equal(["tic7: a c"], Groups(Result("a", 7, 10, 20), Result("b", 8, 10, 20), Result("c", 7, 11, 20)));

    [Fact]
    public void Of_CutoutByPosition_JoinsTheOneNumberedStarThere() => Assert.Equal(
        ["tic7: a b"],
        Groups(Result("a", 7, 10, 20), Result("b", null, 10, 20 + (4 * Arcsecond)), Result("c", null, 10, 20 - (6 * Arcsecond))));

    [Fact]
    public void Of_CutoutBetweenTwoNumberedStars_JoinsNeither() =>
        Assert.Empty(Groups(Result("a", 7, 10, 20), Result("b", 8, 10, 20 + (4 * Arcsecond)), Result("c", null, 10, 20 + Arcsecond)));

    [Fact]
    public void Of_PositionsAcrossRaZeroAndThePole_AreJoined() => Assert.Equal(
        ["ra010.0000_dec-89.9997: c d", "ra359.9997_dec+05.0000: a b"],
        Groups(Result("a", null, 359.9997, 5), Result("b", null, 0.0003, 5), Result("c", null, 10, -89.9997), Result("d", null, 190, -89.9997)));

    [Fact]
    public void Of_ARowOfCloseCutouts_DoesNotChain() => Assert.Equal(
        ["ra010.0000_dec+00.0000: r0 r1", "ra010.0000_dec+00.0022: r2 r3"],
        Groups([.. Enumerable.Range(0, 4).Select(i => Result($"r{i}", null, 10, 4 * i * Arcsecond))]));

    private static GroupingKey Result(string name, long? tic, double ra, double dec) => new(new(name), tic is { } number ? new TicId(number) : null, new(ra, dec), 13);

    // Also checks that the order of the results does not matter.
    private static string[] Groups(params GroupingKey[] results)
    {
        static string[] Describe(IEnumerable<GroupingKey> ordered) =>
            [.. StarGrouping.Of(ordered).Select(star => $"{star.Name.Stem}: {string.Join(' ', star.Members)}")];
        Assert.Equal(Describe(results), Describe(Enumerable.Reverse(results)));
        return Describe(results);
    }
}
