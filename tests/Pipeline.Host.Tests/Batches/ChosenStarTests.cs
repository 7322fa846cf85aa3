using System.Globalization;
using Pipeline.Stages;

namespace Pipeline.Host.Tests.Batches;

/// <summary>--target-pixel on the sample, whose target has 9462 e-/s at (5.21, 4.87), and whose neighbour TIC 99000000003 has 1644 at (2.11, 2.67).</summary>
public sealed class ChosenStarTests : IDisposable
{
    private static readonly string Pixels = Repository.PathOf("data-samples/simulated_tp.fits");
    private static readonly string Stars = Repository.PathOf("data-samples/simulated_stars.csv");

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData(true, "99000000003", "12.4")]
    [InlineData(false, "", "")]
    public void OnANeighbour_TheResultIsThatStars_AndLeavesTheTargetsAlone(bool catalog, string tic, string magnitude)
    {
        work.RunOn([Pixels]).Expect(0);
        var targets = File.ReadAllBytes(work.CurveOf("simulated"));

        work.RunOn([Pixels], "--target-pixel", "20,2.7").Expect(1);
        work.RunOn([Pixels], "--target-pixel", "2,2.7", "--catalog", catalog ? Stars : "none").Expect(0);

        Assert.Equal(targets, File.ReadAllBytes(work.CurveOf("simulated")));
        Assert.Equal(["simulated", "simulated_at_2_2.7"], work.Table().Select(row => row["target"]).Order());
        var neighbour = work.Table().Single(row => row["target"] != "simulated");
        Assert.Equal((tic, magnitude, ""), (neighbour["tic"], neighbour["tess_mag"], neighbour["reference"]));
        Assert.Equal(1, double.Parse(neighbour["flux"], CultureInfo.InvariantCulture) / 1644, 0.05);
        Assert.DoesNotContain("TIC 99000000003", LightCurve.Read(work.CurveOf("simulated_at_2_2.7")).Stars.Text("NAME"));
        Assert.False(File.Exists(Path.Combine(work.Out, "joined.csv")));
    }

    [Fact]
    public void OnTheTarget_ItKeepsItsName()
    {
        work.RunOn([Pixels], "--target-pixel", "5,5", "--catalog", Stars).Expect(0);

        var row = Assert.Single(work.Table());
        Assert.Equal(("simulated", "99000000001"), (row["target"], row["tic"]));
    }

    // The companion is 0.8 pixels from the target, on the way to the sample's nearer neighbour.
    [Theory]
    [InlineData(11.5, 7)]
    [InlineData(17, 99000000001)]
    public void OnACloseCompanion_TheLibraryTakesIt_UnlessItIsTooFaintToBeMeant(double magnitude, long tic)
    {
        File.WriteAllText(work.PathOf("pair.csv"), $"ID,ra,dec,Tmag\n99000000001,290,-62,10.5\n7,289.991034,-61.997986,{magnitude}\n");
        var options = new MeasureOptions { PrfFolder = Workspace.SamplePrf, Catalog = work.PathOf("pair.csv") }.With("facts.target_pixel", 5.93, 5.22);

        Assert.Equal(tic, LightCurve.Measure(Pixels, options).Header.GetDouble("TICID"));
    }
}
