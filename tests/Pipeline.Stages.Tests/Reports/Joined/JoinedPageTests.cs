using System.Text;
using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Reports.Joined;
using static Pipeline.Stages.Tests.Output.Sectors.SectorResults;

namespace Pipeline.Stages.Tests.Reports.Joined;

public class JoinedPageTests
{
    [Fact]
    public void Page_OfVeryManyCadences_HoldsMeansAndSaysSo()
    {
        var page = Page(Join(Steady(27, 2036, 130_000, seconds: 20), Steady(28, 2070, 130_000, seconds: 20)));

        Assert.Contains("means of 2 minutes", page, StringComparison.Ordinal);
        Assert.InRange(page.Length, 260_000 / 6 * 26, 260_000 / 6 * 28);
    }

    [Fact]
    public void Page_NameWithMarkup_ShowsItAsText()
    {
        var result = Steady(13, 1650, 5);
        var sources = Sources([result, result]).Select(source => source with { Name = $"<img src=x>{source.Name}", Sampling = new(new(1650, 1651), 5) });

        var page = Page(SectorJoiner.Join(sources, _ => result));

        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
        Assert.Contains("same cadences as &lt;img src=x&gt;r0", page, StringComparison.Ordinal);
    }

    [Fact]
    public void SectorRanges_RunsOfThreeOrMore_AreShortened() => Assert.Equal("1–4, 8, 27, 28", SectorRanges.Of([1, 2, 3, 4, 8, 27, 28]));

    private static string Page(JoinedCurve curve)
    {
        using var stream = new MemoryStream();
        JoinedPage.Write(stream, curve, new("../", "index.html", "joined.fits", new Dictionary<string, string>()), []);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
