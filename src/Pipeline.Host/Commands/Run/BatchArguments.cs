using System.CommandLine;
using System.CommandLine.Parsing;
using Pipeline.Host.Archive;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Cubes;
using Pipeline.Host.Inputs;
using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Stages.Detrending;

namespace Pipeline.Host.Commands.Run;

/// <summary>The arguments that describe a batch, which <c>run</c> and <c>submit</c> share.</summary>
internal sealed class BatchArguments
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "Target pixel files or TESScut cutouts (.fits, .fits.gz or .zip), cubes, folders to search at any depth, or patterns.",
    };

    private readonly Option<string> folder = new("--out") { HelpName = "DIR", Required = true, Description = "The folder for the results." };
    private readonly Option<bool> force = new("--force") { Description = "Redo targets that are up to date." };
    private readonly Option<bool> verify = new("--verify") { Description = "Read every earlier output to check it, even if its size and time are unchanged." };
    private readonly Option<bool> drop = new("--drop-downloads") { Description = "Delete each downloaded pixel file and light curve once its result is written." };
    private readonly ArchiveFlags archive;
    private readonly SettingFlags settings;
    private readonly Option[] options;

    /// <summary>Adds them to a command that has no options yet.</summary>
    public BatchArguments(Command command)
    {
        command.Add(inputs);
        command.Add(folder);
        archive = new(command);
        command.Add(drop);
        settings = new(command, KnownSettings.All);
        command.Add(force);
        command.Add(verify);
        options = [.. command.Options];
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="context">For the environment and for warnings.</param>
    /// <param name="shard">The part of the batch to do; null for all of it.</param>
    /// <param name="forShards">Whether shards will be started on this batch, and should find its search done.</param>
    public BatchRequest Request(ParseResult parsed, CliContext context, Shard? shard = null, bool forShards = false)
    {
        var paths = parsed.GetValue(inputs) ?? [];
        if (Array.Exists(paths, string.IsNullOrWhiteSpace))
        {
            throw new UsageException("An input is empty. If it comes from a shell variable, check that the variable is set.");
        }

        var (remote, inForce) = archive.Resolve(parsed, paths.Length > 0, settings.Resolve(parsed, context), context.ReportWarning);
        CubeRequest? cubes = null;
        if (paths.Length == 0 && archive.NamesOnlySectors(parsed) && (inForce.Stars is not null || (inForce.AllStars is not null && remote is not null)))
        {
            // The cubes give their own CCD. As a supplied value it would count as a setting, and a whole sector would redo a finished CCD.
            (cubes, remote) = (new(remote?.Sectors ?? [], inForce.Pipeline.Facts.Detector), null);
            inForce = inForce with { Pipeline = inForce.Pipeline with { Facts = inForce.Pipeline.Facts with { Detector = null } } };
        }

        if (parsed.GetValue(drop) && remote is null)
        {
            throw new UsageException("--drop-downloads is for targets taken from the archive; your own inputs are never deleted. Leave it out.");
        }

        // Each target's warnings say so too, but those of a large batch are not printed.
        foreach (var doubt in inForce.Pipeline.Detrend.Transits.Select(MaskPlausibility.Doubt).OfType<string>())
        {
            context.ReportWarning(doubt);
        }

        var output = OutputFolder.At(parsed.GetRequiredValue(folder));
        var sharing = !inForce.Archive.Offline && (shard is not null || forShards) ? new SharedSearch(output, shard, context.Clock) : null;

        // Nodes may each have a cache of their own, but all the shards of a batch see its output folder.
        inForce = shard is null ? inForce : inForce with { Archive = inForce.Archive with { LimitsFolder = SharedSearch.PlaceIn(output) } };
        var link = new ArchiveLink(remote, inForce, output, context) { DropDownloads = parsed.GetValue(drop), Sharing = sharing };
        var request = new BatchRequest(paths, output, inForce)
        {
            Shard = shard,
            Archive = link,
            Reports = inForce.Report ? new ReportWriter() : null,
            Force = parsed.GetValue(force),
            Verify = parsed.GetValue(verify),
        };
        return request with { Cubes = new CubeLink(cubes, request, link, context) };
    }

    /// <summary>The words that give another process the same batch, from the same working folder. They leave out --jobs.</summary>
    public List<string> Repeat(ParseResult parsed)
    {
        var words = new List<string>();
        foreach (var option in options)
        {
            if (parsed.GetResult(option) is OptionResult { Implicit: false } given && option.Name != "--jobs")
            {
                words.AddRange(given.Tokens.Count == 0 ? [option.Name] : given.Tokens.SelectMany(token => new[] { option.Name, token.Value }));
            }
        }

        return [.. words, "--", .. parsed.GetValue(inputs) ?? []];
    }
}
