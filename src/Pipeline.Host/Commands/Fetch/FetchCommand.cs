using System.CommandLine;
using Pipeline.Host.Archive;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Inputs;
using Pipeline.Host.Tables;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Commands.Fetch;

/// <summary><c>jointphot fetch</c>: fills the cache, so that <c>run</c> can work offline.</summary>
internal static class FetchCommand
{
    public static CliCommand Create()
    {
        var inputs = new Argument<string[]>("INPUT")
        {
            Arity = ArgumentArity.ZeroOrMore,
            Description = "Pixel files that you have already, or folders or patterns: only their PRF templates and neighbours are fetched.",
        };
        var command = new CliCommand(
            "fetch",
            "Download target pixel files from MAST, with their light curves, PRF templates and TIC neighbours. A rerun gets only what is missing.",
            "jointphot fetch --tic 25155310 --sector 1",
            "jointphot fetch --target WASP-126",
            "jointphot fetch --targets stars.csv --sector 1-13 --cadence ffi",
            "jointphot fetch --cutout 130.0558,-52.9219 --size 15 --sector 8") { inputs };
        var flags = new ArchiveFlags(command);
        var noReference = Switch(command, "--no-reference", "Get no light curves.");
        var noPrf = Switch(command, "--no-prf", "Get no PRF templates.");
        var noCatalog = Switch(command, "--no-catalog", "Get no TIC neighbours.");
        var dryRun = Switch(command, "--dry-run", "Search, and list the pixel files without downloading them.");
        var settings = new SettingFlags(command, KnownSettings.Archive);
        var json = Switch(command, "--json", "Print the results as JSON.");
        command.Handler = (parsed, context) =>
        {
            var paths = parsed.GetValue(inputs) ?? [];
            var (request, options) = flags.Resolve(parsed, paths.Length > 0, settings.Resolve(parsed, context), context.ReportWarning);
            using var archive = new MastArchive(options.Archive, context.Clock, context.ReportWarning);
            var fetcher = new TargetFetcher(
                archive,
                options.Pipeline.Facts,
                Reference: !parsed.GetValue(noReference) && options.Reference is null,
                Prf: !parsed.GetValue(noPrf) && options.PrfFolder is null && options.Pipeline.Prf == PrfKind.Mission,
                Catalog: !parsed.GetValue(noCatalog) && options.Catalog is null or RunOptions.TicCatalog);
            var work = request is null ? Local(paths) : Remote(request, archive, context);
            var results = FetchAll(work, parsed.GetValue(dryRun) ? null : fetcher, options.Archive.Connections, context);
            Print(results, archive.Cache, parsed.GetValue(json), context);
            return Array.TrueForAll(results, target => target.Error is null) ? ExitStatus.Done : ExitStatus.Failed;
        };
        return command;
    }

    private static Option<bool> Switch(Command command, string name, string description)
    {
        var option = new Option<bool>(name) { Description = description };
        command.Add(option);
        return option;
    }

    private static List<(FetchedTarget Target, IArchiveFile? Remote)> Remote(ArchiveRequest request, MastArchive archive, CliContext context)
    {
        var found = request.ResolveAsync(archive, context, context.Cancellation).GetAwaiter().GetResult();
        return
        [
            .. found.Files.Select(file => (new FetchedTarget(file.PixelFile), file)),
            .. found.Failures.Select(failure => (new FetchedTarget(failure.Name) { Error = failure.Error }, (IArchiveFile?)null)),
        ];
    }

    private static List<(FetchedTarget Target, IArchiveFile? Remote)> Local(string[] paths)
    {
        var probes = new ProbeCache();
        var found = InputFinder.Find(paths).FindAll(input => input.Named || !probes.IsCompanion(input.Path));
        return found.Exists(input => input.Problem is null)
            ? found.ConvertAll(input => (new FetchedTarget(input.Path) { Pixels = input.Problem is null ? new(input.Path, false) : null, Error = input.Problem }, (IArchiveFile?)null))
            : throw (Exception?)found.FirstOrDefault()?.Problem
                ?? new UsageException("There is nothing to fetch. Give --tic, --target, --targets, --sector, --script or --cutout, or name pixel files that you have.");
    }

    /// <summary>Without a fetcher, only reports the failures of the search.</summary>
    private static FetchedTarget[] FetchAll(List<(FetchedTarget Target, IArchiveFile? Remote)> work, TargetFetcher? fetcher, int connections, CliContext context)
    {
        var results = new FetchedTarget[work.Count];
        var finished = 0;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = fetcher is null ? 1 : connections, CancellationToken = context.Cancellation };
        Parallel.ForAsync(0, work.Count, parallel, async (index, cancellation) =>
        {
            var (target, remote) = work[index];
            results[index] = target = fetcher is null || target.Error is not null ? target : await fetcher.FetchAsync(target, remote, cancellation);
            var count = Interlocked.Increment(ref finished);
            if (target.Error is { } error)
            {
                context.ReportError(error.Message);
            }
            else if (target.Status == "downloaded")
            {
                context.Error.WriteLine($"[{count}/{work.Count}] {TerminalText.Escape(target.Name)}");
            }
        }).GetAwaiter().GetResult();
        return results;
    }

    private static void Print(FetchedTarget[] results, CacheLayout cache, bool asJson, CliContext context)
    {
        string[] statuses = ["listed", "downloaded", "cached", "failed"];
        var counts = Array.ConvertAll(statuses, status => (Status: status, Number: results.Count(target => target.Status == status)));
        if (asJson)
        {
            JsonOutput.Write(context.Output, json =>
            {
                json.WriteString("version", SoftwareVersion.Full);
                json.WriteString("cache", cache.Root);
                json.WriteNumber("total", results.Length);
                Array.ForEach(counts, count => json.WriteNumber(count.Status, count.Number));
                json.WriteObjects("targets", results, target => target.WriteMembers(json));
            });
            return;
        }

        foreach (var target in results.Where(target => target.Error is null))
        {
            context.Output.WriteLine(TerminalText.Escape(target.Pixels?.Path ?? target.Name));
        }

        var tally = string.Join(", ", counts.Where(count => count.Number > 0).Select(count => $"{count.Number} {count.Status}"));
        context.Error.WriteLine(TerminalText.Escape($"{StatusCounts.Targets(results.Length)}: {tally}. The cache is {cache.Root}"));
    }
}
