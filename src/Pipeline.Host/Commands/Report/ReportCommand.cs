using System.CommandLine;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Settings.Parsing;

namespace Pipeline.Host.Commands.Report;

/// <summary><c>jointphot report</c>: pages and figures from results, with no pixels and no fitting.</summary>
internal sealed class ReportCommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder that was given to --out, or any that holds jointphot's light curves." };
    private readonly Option<string[]> targets = new("--target") { HelpName = "NAME|TIC", Description = "Make this target's page alone. Repeat it for more." };
    private readonly Option<bool> all = new("--all") { Description = $"Make every target's page, even if there are more than {PageLimit.Targets}." };
    private readonly Option<string[]> folds = new("--fold") { HelpName = "PERIOD,EPOCH,DURATION", Description = "Also fold on this ephemeris. In days; repeat it for each planet." };
    private readonly Option<string> svg = new("--svg") { HelpName = "FILE", Description = "Only save one target's main figure, as SVG." };
    private readonly Option<string> range = new("--range") { HelpName = "START:END", Description = "The times that --svg shows, in BTJD. Default: all." };
    private readonly Option<string> html = new("--html") { HelpName = "FILE", Description = "Only save one target's page, as a self-contained file." };
    private readonly Option<bool> json = new("--json") { Description = "Print the files written as JSON." };

    public static CliCommand Create()
    {
        var self = new ReportCommand();
        var command = new CliCommand(
            "report",
            "Make the index and the targets' pages from a folder's results, or save a figure.",
            "jointphot report out/sample",
            "jointphot report out/s8 --target 93269120 --fold 3.29,1520.41,0.14",
            "jointphot report out/sample --svg figure.svg --range 1655:1656")
        {
            self.folder, self.targets, self.all, self.folds, self.svg, self.range, self.html, self.json,
        };
        command.Handler = self.Run;
        return command;
    }

    private static ResultSet Open(string path)
    {
        var folder = OutputFolder.At(path);
        ResultSet? results = !Directory.Exists(folder.Root) ? null
            : new RecordedResults(folder, new FolderScan(folder).Targets()) is { Targets.Count: > 0 } recorded ? recorded
            : new LooseResults(folder);
        return results is { Targets.Count: > 0 }
            ? results
            : throw new UsageException($"{path} holds no results of jointphot. Name the folder that was given to --out, or one with files named *{TargetName.CurveSuffix}.");
    }

    private ExitStatus Run(ParseResult parsed, CliContext context)
    {
        var ephemerides = SettingFlags.Parse(folds, string.Join(Setting.ItemSeparator, parsed.GetValue(folds) ?? []), SettingValues.Transits);
        TimeWindow? window = parsed.GetValue(range) is { } text
            ? SettingFlags.Parse(range, text, value => SettingValues.Windows(value) is [var only] ? only : throw new FormatException("Give one START:END."))
            : null;
        var names = parsed.GetValue(targets) ?? [];
        var svgPath = parsed.GetValue(svg);
        var htmlPath = parsed.GetValue(html);
        if (window is not null && svgPath is null)
        {
            throw new UsageException("--range is for a saved figure. Add --svg FILE.");
        }

        if (ephemerides.Length > 0 && svgPath is not null && htmlPath is null)
        {
            throw new UsageException("--fold is for pages: the figure of --svg is against time. Leave one of them out.");
        }

        if (names.Length > 0 && parsed.GetValue(all))
        {
            throw new UsageException("Give --target or --all, not both.");
        }

        var path = parsed.GetRequiredValue(folder);
        var results = (names is [var one] && (svgPath ?? htmlPath) is not null ? RecordedResults.Named(OutputFolder.At(path), one) : null) ?? Open(path);
        var chosen = names.Length > 0 ? [.. names.SelectMany(name => TargetChoice.Find(results, name)).Distinct()] : results.Targets.FindAll(target => target.Problem is null);
        if (svgPath is not null || htmlPath is not null)
        {
            Print(parsed, context, Export(results, chosen, svgPath, window, htmlPath, ephemerides), null);
            return ExitStatus.Done;
        }

        if (names.Length == 0 && !parsed.GetValue(all) && results.Targets.Count > PageLimit.Targets)
        {
            context.Error.WriteLine(PageLimit.Notice);
            chosen = [];
        }

        var refresh = PageRefresh.Run(results, chosen, new ReportWriter { Folds = ephemerides }, context);
        refresh.Problems.ForEach(context.ReportError);
        Print(parsed, context, refresh.Written.ConvertAll(target => results.Folder.PathOf(target.Name.Page)), results.Folder.Index);
        return refresh.Problems.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
    }

    private static List<string> Export(ResultSet results, List<ReportTarget> chosen, string? svgPath, TimeWindow? window, string? htmlPath, TransitMask[] ephemerides)
    {
        var result = chosen is [var only] ? results.Read(only) : throw new UsageException(chosen.Count == 0
            ? $"No target of {results.Folder.Root} has a light curve. 'jointphot status' says why."
            : $"--svg and --html save one target, and there are {chosen.Count}. Pick one by name, as in --target {chosen[0].Name}.");
        if (svgPath is not null)
        {
            Exports.SaveSvg(svgPath, result, window);
        }

        if (htmlPath is not null)
        {
            Exports.SaveHtml(htmlPath, result, ephemerides);
        }

        return [.. new[] { svgPath, htmlPath }.OfType<string>().Select(Path.GetFullPath)];
    }

    private void Print(ParseResult parsed, CliContext context, List<string> files, string? index)
    {
        const int MostListed = 10;
        if (parsed.GetValue(json))
        {
            JsonOutput.Write(context.Output, output =>
            {
                output.WriteString("index", index);
                output.WriteStrings("files", files);
            });
            return;
        }

        foreach (var line in (files.Count > MostListed ? [$"{files.Count} pages, linked from"] : files).Append(index).OfType<string>())
        {
            context.Output.WriteLine(TerminalText.Escape(line));
        }
    }
}
