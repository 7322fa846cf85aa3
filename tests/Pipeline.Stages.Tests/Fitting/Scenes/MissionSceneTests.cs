using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

public class MissionSceneTests
{
    [MissionTheory]
    [InlineData("tic25155310")]
    [InlineData("tic273589987")]
    public void Level_OnSpocStamps_IsWithinFivePerCentOfPdcsap(string star)
    {
        using var file = PixelFileReader.Read(MissionData.Find("spoc", $"{star}*_tp.fits*"), new());
        var reference = ReferenceReader.Read(MissionData.Find("spoc", $"{star}*_lc.fits"));
        var prf = new TemplateLibrary(MissionData.Folder("prf")).Interpolate(FieldPlace.Of(file)).Prf;

        var result = PipelineRuns.Run(file, new(), reference, prf);

        var pdcsap = result.Comparison!.Series.Single(series => series.Name == "pdcsap").Flux.ToArray();
        var rows = Enumerable.Range(0, pdcsap.Length).Where(row => double.IsFinite(pdcsap[row] + result.Fit.Curve.Flux.Span[row])).ToList();
        Assert.Equal(1, Robust.Median([.. rows.Select(row => result.Fit.Curve.Flux.Span[row])]) / Robust.Median([.. rows.Select(row => pdcsap[row])]), 0.05);
    }
}
