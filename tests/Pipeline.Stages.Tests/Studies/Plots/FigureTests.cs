using System.Xml.Linq;
using OxyPlot.Axes;
using OxyPlot.Series;
using Pipeline.Stages.Studies.Plots;

namespace Pipeline.Stages.Tests.Studies.Plots;

public class FigureTests
{
    [Fact]
    public void ToSvg_MarkupInTheTitle_StaysText()
    {
        var plot = Figure.New("<script>&");
        plot.AddX(new LinearAxis(), "x");
        plot.AddY(new LinearAxis(), "y");
        plot.Series.Add(new FunctionSeries(Math.Sin, 0, 3, 10));

        var svg = XElement.Parse(plot.ToSvg(400, 300));

        Assert.Contains(svg.Descendants(), element => element is { Name.LocalName: "text", Value: "<script>&" });
    }
}
