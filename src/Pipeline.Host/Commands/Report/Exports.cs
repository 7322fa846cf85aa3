using System.Text;
using Pipeline.Host.Cli;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Commands.Report;

/// <summary>Saves one target's figure or page under a name of the user's. Runs neither know of such files nor replace them.</summary>
internal static class Exports
{
    public static void SaveSvg(string path, TargetResult result, TimeWindow? range)
    {
        RequireName("--svg", path, ".svg");
        var days = result.Time.ToArray().Where(double.IsFinite).ToList();
        if (range is { } window && !days.Exists(day => day >= window.Start && day <= window.End))
        {
            throw new UsageException(FormattableString.Invariant($"--range holds no cadence. The light curve runs from {days.Min():F2} to {days.Max():F2} (BTJD)."));
        }

        var svg = FigureSvg.Of(result, range);
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(svg)));
    }

    public static void SaveHtml(string path, TargetResult result, IReadOnlyList<TransitMask> folds)
    {
        RequireName("--html", path, ".html");
        AtomicFile.Write(path, stream => TargetPage.Write(stream, result, null, folds));
    }

    // A slip here would otherwise overwrite a light curve.
    private static void RequireName(string option, string path, string extension)
    {
        if (!path.EndsWith(extension, StringComparison.OrdinalIgnoreCase) || Directory.Exists(path))
        {
            throw new UsageException($"{option} takes the file to write. Give a name that ends in {extension}.");
        }
    }
}
