using System.Globalization;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Tables;

/// <summary>The simulated star has T = 10 and transits. A neighbour of T = 13, 2.24 pixels away, loses 40% in its eclipses.</summary>
public sealed class VariationCellsTests : IDisposable
{
    private const string Transit = "2.9,1655.45,0.12";
    private const string Eclipse = "4.1,1656.87,0.164";

    private readonly Workspace work = new();

    public VariationCellsTests() =>
        CommandLine.Run("simulate", "--cadence", "1800", "--days", "20", "--magnitude", "10", "--transit", "0.01,2.9,0.12", "--neighbour", "2,-1,13,0.4,4.1", "--out", work.In).Expect(0);

    public void Dispose() => work.Dispose();

    [Fact]
    public void VariableNeighbour_IsDescribedAlike_InTheTerminalTheTableThePageAndTheIndex()
    {
        var run = CommandLine.Run(["run", work.In, .. work.Places]).Expect(0);

        var summary = Assert.Single(work.Table());
        Assert.Equal(Math.Sqrt(5), Number(summary["variable_neighbour_distance_px"]), 0.1);
        Assert.Equal(21 * Math.Sqrt(5), Number(summary["variable_neighbour_distance_arcsec"]), 3.0);
        Assert.Equal(0.4 * Math.Pow(10, -1.2), Number(summary["variable_neighbour_amplitude_ratio"]), 0.005);
        Assert.Empty(summary["signal_notes"]);
        var place = summary["variable_neighbour_notes"].Split(", and its ")[0].Split("It lies ")[1];
        string[] texts = [run.Output, File.ReadAllText(Path.Combine(work.Out, "index.html")), File.ReadAllText(Path.Combine(work.Out, "reports", "simulated.html"))];
        Assert.All(texts, text => Assert.Contains(place, text, StringComparison.Ordinal));
    }

    [Fact]
    public void Json_GivesTheSignalThatIsOffTarget_AndSpeaksOfBoth()
    {
        var target = work.Run("--mask-transit", Transit, "--mask-transit", Eclipse, "--json").Expect(0).Json.GetProperty("targets")[0];

        Assert.True(target.GetProperty("signal_off_target").GetBoolean());
        Assert.Equal(2, target.GetProperty("signal_mask").GetDouble());
        Assert.Equal(Math.Sqrt(5), target.GetProperty("signal_offset_px").GetDouble(), 0.1);
        Assert.Equal(target.GetProperty("variable_neighbour").GetString(), target.GetProperty("signal_nearest_star").GetString());
        Assert.Matches(@"P = 2\.9 d.* is consistent with the target.* \| .*P = 4\.1 d.* is not on the target", target.GetProperty("signal_notes").GetString());
        Assert.Contains("is not on the target", target.GetProperty("warnings").GetString(), StringComparison.Ordinal);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
