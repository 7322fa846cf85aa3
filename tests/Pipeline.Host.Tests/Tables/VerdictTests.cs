using System.Globalization;
using System.Text.Json;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Tables;

public class VerdictTests
{
    [Fact]
    public void Terminal_Tables_PageAndIndex_GiveOneRatio()
    {
        using var work = new Workspace();
        var run = CommandLine.Run("run", Repository.PathOf("data-samples"), "--prf", Repository.PathOf("data-samples/prf"), "--offline", "--out", work.Out).Expect(0);

        var summary = Assert.Single(work.Table("summary.csv"));
        var whole = work.Table("scatter.csv").Where(row => row["window"] == "all").ToDictionary(row => row["curve"], row => Number(row["target_ppm"]));
        var ratio = whole["corrected"] / whole["sap"];
        var words = $"{100 * (1 - ratio):F0}% lower noise than simulated SAP";
        var index = File.ReadAllText(Path.Combine(work.Out, "index.html"));
        var data = JsonElement.Parse(index.Split("id=\"data\">")[1].Split("</script>")[0]);
        Assert.Equal(ratio, Number(summary["target_ratio_to_reference"]), 1e-12);
        Assert.Equal(ratio, Number(work.Table("comparison.csv")[0]["median_ratio"]), 1e-12);
        Assert.Equal(ratio, Number(work.Table("disagreements.csv")[0]["ratio"]), 1e-12);
        Assert.Equal(ratio, data.GetProperty("targets")[0].GetProperty("reference").GetProperty("ratio").GetDouble(), 1e-6);
        Assert.All([run.Output, summary["verdict"], index, File.ReadAllText(Path.Combine(work.Out, "reports", "simulated.html"))], text =>
        {
            Assert.Contains(words, text, StringComparison.Ordinal);
            Assert.Contains("target_ppm", text, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void FolderOfTheFirstRelease_GetsNoVerdict_AndIsToldWhy()
    {
        using var work = new Workspace();
        work.Copy(Repository.PathOf("tests/Pipeline.Host.Tests/State/format-1"), "out");

        CommandLine.Run("merge", work.Out).Expect(0);
        CommandLine.Run("report", work.Out).Expect(0);

        Assert.Empty(work.Table("comparison.csv"));
        Assert.Contains("before target_ppm was measured", File.ReadAllText(Path.Combine(work.Out, "reports", "simulated.html")), StringComparison.Ordinal);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
