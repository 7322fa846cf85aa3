using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Reports.Index;

namespace Pipeline.Stages.Tests.Reports;

public sealed class IndexSampleTests
{
    private static readonly StarVerdict Verdict = StarVerdict.Of([], null, false);

    [Fact]
    public void LargeBatch_IsCountedWhole_AndSampledEvenly_WithEveryPage()
    {
        var sample = new IndexSample();
        foreach (var i in Enumerable.Range(0, 100_000))
        {
            sample.Add(i < 40_000 ? Row(i, "pending") with { Problem = "Not reached." } : Row(i, "ok") with { Page = i % 1000 == 0 ? "page.html" : null });
        }

        var kept = sample.Rows.ToList();
        Assert.Equal([("ok", 60_000), ("pending", 40_000)], sample.Counts.Select(count => (count.Key, count.Value)).Order());
        Assert.Equal((25_000, 2_500, 60), (kept.Count, kept.Count(row => row.Status == "pending"), kept.Count(row => row.Page is not null)));
        Assert.InRange(kept.Count(row => row.Identity.Tic!.Value.Value >= 70_000), 10_900, 11_600);
        Assert.Equal(kept.OrderBy(row => row.Identity.Tic!.Value.Value), kept);
    }

    private static IndexRow Row(int tic, string status) => new(new($"tic{tic}", 10, Verdict, 1, 1), status, new(new(tic), null, null, null, null));
}
