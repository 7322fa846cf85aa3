using System.Xml.Linq;
using OxyPlot.Axes;
using OxyPlot.Series;
using Pipeline.Stages.Plots;

namespace Pipeline.Stages.Tests.Plots;

public class FigureTests
{
    [Fact]
    public void ToInlineSvg_MarkupInTheTitle_StaysTextAndClipsAreItsOwn()
    {
        var plot = Figure.New("<script>&");
        plot.AddX(new LinearAxis(), "x");
        plot.AddY(new LinearAxis(), "y");
        plot.Series.Add(new FunctionSeries(Math.Sin, 0, 3, 10));

        var svg = XElement.Parse(plot.ToInlineSvg(400, 300, "first"));

        Assert.Contains(svg.Descendants(), element => element is { Name.LocalName: "text", Value: "<script>&" });
        var ids = svg.Descendants().Attributes("id").Select(id => $"url(#{id.Value})").ToList();
        Assert.NotEmpty(ids);
        Assert.All(ids, id => Assert.StartsWith("url(#first-", id, StringComparison.Ordinal));
        Assert.Equal(ids, svg.Descendants().Attributes("clip-path").Select(clip => clip.Value));
    }
}
