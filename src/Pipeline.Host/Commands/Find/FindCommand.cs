using System.CommandLine;
using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Commands.Find;

/// <summary><c>jointphot find</c>: one star's files in an output folder, however many stars that has. It changes nothing, and needs no tables.</summary>
internal static class FindCommand
{
    public static CliCommand Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that was given to --out." };
        var number = new Argument<string>("TIC") { Description = "The star's TIC number." };
        var json = new Option<bool>("--json") { Description = "Print its rows of summary.csv and its files as JSON." };
        var command =
            new CliCommand("find", "Print the paths of one star's light curves, and then that of its joined one.", "jointphot find out/sample 99000000001")
        {
            folder, number, json,
        };
        command.Handler = (parsed, context) =>
        {
            var text = parsed.GetRequiredValue(number);
            var tic = StarNumbers.Tic(text) ?? throw UsageException.BadValue("TIC", text, "Give a number such as 25155310.");
            return Find(OutputFolder.Existing(parsed.GetRequiredValue(folder)), tic, parsed.GetValue(json), context);
        };
        return command;
    }

    private static ExitStatus Find(OutputFolder folder, TicId tic, bool asJson, CliContext context)
    {
        var targets = new RecordStore(folder).ReadStar(tic).Select(record => ScannedTarget.Checked(folder, record)).ToList();
        var curves = targets.Select(PathOf).OfType<string>().ToList();
        var joined = new[] { StarFolder.Of(tic), null }.Select(place => FullPath(new StarName($"tic{tic}", place).Fits)).FirstOrDefault(File.Exists);
        if (asJson)
        {
            JsonOutput.Write(context.Output, json =>
            {
                json.WriteNumber("tic", tic.Value);
                json.WriteString("out", folder.Root);
                json.WriteString("joined", joined);
                json.WriteObjects("targets", targets, target =>
                {
                    SummaryCsv.RowOf(target).WriteMembers(json, SummaryCsv.Columns);
                    json.WriteString("path", PathOf(target));
                });
            });
        }
        else
        {
            curves.Append(joined).OfType<string>().ToList().ForEach(path => context.Output.WriteLine(TerminalText.Escape(path)));
        }

        foreach (var (record, _) in targets.Where(target => target.Status != TargetStatus.Ok))
        {
            context.ReportWarning($"{record.Name} has no light curve. {record.Failure?.Message ?? "It was deleted or changed; a rerun restores it."}");
        }

        if (targets.Count == 0)
        {
            context.ReportWarning($"{folder.Root} has no result for TIC {tic}.");
        }

        return curves.Count > 0 ? ExitStatus.Done : ExitStatus.Failed;

        string? PathOf(ScannedTarget target) => target.Status == TargetStatus.Ok ? FullPath(target.Record.LightCurve) : null;

        string FullPath(string relative) => Path.GetFullPath(folder.PathOf(relative));
    }
}
