using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

public class MissionSceneTests
{
    // PDCSAP is without the light of the TIC's neighbours, by the header's CROWDSAP. With no catalogue, those close to the target cannot be seen.
    [MissionTheory]
    [InlineData("tic25155310", 0.973)]
    [InlineData("tic273589987", 0.912)]
    public void Level_OnSpocStamps_IsPdcsapsWithOrWithoutItsCrowding(string star, double crowding)
    {
        using var file = PixelFileReader.Read(MissionData.Find("spoc", $"{star}*_tp.fits*"), new());
        var reference = ReferenceReader.Read(MissionData.Find("spoc", $"{star}*_lc.fits"));
        var prf = new TemplateLibrary(MissionData.Folder("prf")).Interpolate(FieldPlace.Of(file)).Prf;

        var result = PipelineRuns.Run(file, new(), reference, prf);

        var pdcsap = result.Comparison!.Series.Single(series => series.Name == "pdcsap").Flux.ToArray();
        var rows = Enumerable.Range(0, pdcsap.Length).Where(row => double.IsFinite(pdcsap[row] + result.Fit.Curve.Flux.Span[row])).ToList();
        var ratio = Robust.Median([.. rows.Select(row => result.Fit.Curve.Flux.Span[row])]) / Robust.Median([.. rows.Select(row => pdcsap[row])]);
        Assert.InRange(ratio, 0.97, 1.03 / crowding);
    }
}
