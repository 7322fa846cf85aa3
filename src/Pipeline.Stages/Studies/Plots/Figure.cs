using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Pipeline.Stages.Studies.Plots;

/// <summary>Gives every plot the same look, and turns it into SVG.</summary>
internal static class Figure
{
    // The fraction of the height that is left between stacked panels.
    private const double PanelGap = 0.04;

    /// <summary>An empty plot on white, with its legend above it. OxyPlot reads ^{…} and _{…} in any text as raised and lowered.</summary>
    public static PlotModel New(string? title = null, string? subtitle = null) => new()
    {
        Title = title,
        Subtitle = subtitle,
        Culture = CultureInfo.InvariantCulture,
        Background = OxyColors.White,
        TextColor = Palette.Ink,
        PlotAreaBorderThickness = new(0),
        DefaultFont = "Arial",
        DefaultFontSize = 13,
        TitleFontSize = 15,
        SubtitleFontSize = 12,
        Legends =
        {
            new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.TopCenter, LegendOrientation = LegendOrientation.Horizontal },
        },
    };

    /// <summary>Adds the bottom axis. Its title should give the unit.</summary>
    public static TAxis AddX<TAxis>(this PlotModel plot, TAxis axis, string title)
        where TAxis : Axis => Add(plot, axis, title, AxisPosition.Bottom);

    /// <summary>Adds the left axis of one of several stacked panels, counted from the top. A series joins it by its <c>Key</c>.</summary>
    public static TAxis AddY<TAxis>(this PlotModel plot, TAxis axis, string title, int panel = 0, int panels = 1)
        where TAxis : Axis
    {
        var pitch = (1 + PanelGap) / panels;
        axis.Key = $"y{panel}";
        axis.EndPosition = 1 - (panel * pitch);
        axis.StartPosition = Math.Max(0, 1 - ((panel + 1) * pitch) + PanelGap);
        return Add(plot, axis, title, AxisPosition.Left);
    }

    /// <summary>The plot as a whole SVG document, with a size in CSS pixels.</summary>
    public static string ToSvg(this PlotModel plot, int width, int height) => SvgExporter.ExportToString(plot, width, height, isDocument: true, new TextRuler());

    private static TAxis Add<TAxis>(PlotModel plot, TAxis axis, string title, AxisPosition position)
        where TAxis : Axis
    {
        axis.Title = title;
        axis.Position = position;
        axis.AxisTitleDistance = 10;
        axis.AxislineStyle = LineStyle.Solid;
        axis.AxislineColor = Palette.Ink;
        axis.TicklineColor = Palette.Ink;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Grid;
        plot.Axes.Add(axis);
        return axis;
    }
}
