using System.Text;
using Jint;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The main figure as SVG, without a browser. It runs the page's own script, so the two can never come to differ.</summary>
internal static class FigureSvg
{
    /// <param name="result">The target.</param>
    /// <param name="range">The times to show; null for all.</param>
    public static string Of(TargetResult result, TimeWindow? range)
    {
        using var data = new MemoryStream();
        PageJson.Write(data, new TargetData(result).WriteFigure);
        using var engine = new Engine(options => options.Strict());
        return engine
            .Execute(PageAssets.FigureScript)
            .Invoke("figureSvgFromJson", Encoding.UTF8.GetString(data.ToArray()), range?.Start, range?.End)
            .AsString();
    }
}
