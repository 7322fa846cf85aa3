using System.CommandLine;
using Photometry.Core.Geometry;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Host.Archive;

/// <summary>The flags that name targets in the archive, which <c>fetch</c>, <c>run</c> and <c>submit</c> share.</summary>
internal sealed class ArchiveFlags
{
    /// <summary>TESScut's limit.</summary>
    private const int LargestCutout = 10_000;

    private readonly Option<string[]> ticFlag = Repeatable("--tic", "N,...", "Stars to take from the archive, by TIC number.");
    private readonly Option<string[]> sectorFlag = Repeatable(
        "--sector", "N,A-B,...", "The sectors to take from the archive; alone, every target in them, or with --all-stars their full frames. With INPUT, the sector of files whose headers lack it.");

    private readonly Option<string[]> nameFlag = Repeatable("--target", "NAME", "A star to take from the archive, by a name that MAST's resolver knows, such as WASP-126.");
    private readonly Option<string[]> targetsFlag = Repeatable("--targets", "FILE", "A list of TIC numbers, of names, or of RA and Dec for cutouts, with or without sectors.");
    private readonly Option<string[]> scriptFlag = Repeatable("--script", "FILE", "One of MAST's bulk download scripts. It is read, never run.");
    private readonly Option<string[]> cutoutFlag = Repeatable("--cutout", "RA,DEC", "The centre of a TESScut cutout, in ICRS degrees or sexagesimal.");
    private readonly Option<string> sizeFlag = new("--size") { HelpName = "N|WxH", Description = "A cutout's size in pixels. Default: 11." };
    private readonly Option<string> cadenceFlag = new("--cadence")
    {
        HelpName = "2min|20s|ffi",
        Description = "SPOC's 2-minute or 20-second TPFs, or TESS-SPOC's from the full-frame images. Default: 2min.",
    };

    public ArchiveFlags(Command command)
    {
        foreach (var option in new Option[] { ticFlag, nameFlag, sectorFlag, targetsFlag, scriptFlag, cutoutFlag, sizeFlag, cadenceFlag })
        {
            command.Add(option);
        }
    }

    /// <summary>Whether no flag but --sector says what to take from the archive.</summary>
    public bool NamesOnlySectors(ParseResult parsed) => parsed.GetValue(cadenceFlag) is null && Naming(parsed) is null;

    /// <summary>What is asked of the archive (null if nothing is), and the options with --sector applied where it is a fact about local files.</summary>
    /// <exception cref="UsageException">A value is wrong, or the flags do not go together.</exception>
    public (ArchiveRequest? Request, RunOptions Options) Resolve(ParseResult parsed, bool hasInputs, RunOptions options, Action<string> warn)
    {
        var sectors = Items(parsed, sectorFlag).SelectMany(Sectors).Distinct().ToList();
        var naming = Naming(parsed);
        Refuse(hasInputs && naming is not null, $"{naming?.Name} takes targets from the archive, and cannot go with INPUT. Run one command for each; they may share --out.");

        List<TargetList> lists =
        [
            new() { Stars = [.. Values(parsed, ticFlag).SelectMany(Stars)] },
            .. Values(parsed, nameFlag).Select(Named),
            .. Values(parsed, targetsFlag).Select(Listed),
            new() { Positions = [.. Values(parsed, cutoutFlag).Select(text => new ListedPosition(Position(text), null))] },
        ];
        var byStar = lists.Exists(list => list.Stars.Count + list.Names.Count > 0) || (naming is null && !hasInputs);
        Refuse(parsed.GetValue(sizeFlag) is not null && lists.TrueForAll(list => list.Positions.Count == 0), "--size is the size of a cutout. Give --cutout too, or a list of positions.");
        Refuse(parsed.GetValue(cadenceFlag) is not null && !byStar, "--cadence chooses among the archive's files of stars or of a whole --sector, and has no effect here.");
        if (hasInputs || (naming is null && sectors.Count == 0))
        {
            Refuse(sectors.Count > 1, "With INPUT, --sector is the sector of files whose headers lack it. Give one.");
            return (null, sectors is [var sector] ? WithSector(options, sector) : options);
        }

        foreach (var warning in lists.Select(list => list.Warning).OfType<string>())
        {
            warn(warning);
        }

        var shape = parsed.GetValue(sizeFlag) is { } size ? Shape(size) : new(11, 11);
        var request = new ArchiveRequest
        {
            Stars = [.. lists.SelectMany(list => list.Stars)],
            Names = [.. lists.SelectMany(list => list.Names)],
            Scripts = [.. Values(parsed, scriptFlag).Select(BulkScript.Read)],
            Cutouts = [.. lists.SelectMany(list => list.Positions).Select(listed => (new CutoutRequest(listed.Position, shape), listed.Sector))],
            Sectors = sectors,
            Cadence = parsed.GetValue(cadenceFlag) is { } word ? CadenceOf(word) : Cadence.TwoMinute,
        };

        // The archive's files give their sector. As a supplied value it would count as a setting, and a change of it would redo finished targets.
        return (request, WithSector(options, null));
    }

    private Option<string[]>? Naming(ParseResult parsed) =>
        Array.Find([ticFlag, nameFlag, targetsFlag, scriptFlag, cutoutFlag], option => Values(parsed, option).Length > 0);

    private static Option<string[]> Repeatable(string name, string hint, string description) =>
        new(name) { HelpName = hint, Description = description, Arity = ArgumentArity.OneOrMore };

    private static string[] Values(ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    private static IEnumerable<string> Items(ParseResult parsed, Option<string[]> option) => Values(parsed, option).SelectMany(value => value.Split(','));

    private static RunOptions WithSector(RunOptions options, Sector? sector) =>
        options with { Pipeline = options.Pipeline with { Facts = options.Pipeline.Facts with { Sector = sector } } };

    private static IEnumerable<ListedTarget> Stars(string text)
    {
        var items = text.Split(',');
        Refuse(
            items is [{ Length: <= 3 }, _, ..] && items.Skip(1).All(item => item.Length == 3),
            $"--tic {Excerpt.Of(text)} may be one number with thousands separators. Remove them, or give --tic once for each star.");
        return items.Select(item => new ListedTarget(
            StarNumbers.Tic(item) ?? throw new UsageException($"--tic {Excerpt.Of(item)} {StarNumbers.WhyNot("TIC number", item)}. Give one such as 25155310, or give --target a name."), null));
    }

    private static TargetList Named(string text)
    {
        Refuse(File.Exists(text), $"--target takes a star's name, and {Excerpt.Of(text)} is a file. Give a list to --targets, and a pixel file as INPUT.");
        return StarNumbers.Tic(text) is { } tic ? new() { Stars = [new(tic, null)] }
            : StarNumbers.IsName(text) ? new() { Names = [new(text.Trim(), null)] }
            : throw UsageException.BadValue("--target", text, "Give one name, such as WASP-126 or \"pi Men\". A position goes to --cutout.");
    }

    private static TargetList Listed(string path) => Path.Exists(path) || Path.HasExtension(path) || path != Path.GetFileName(path)
        ? TargetList.Read(path)
        : throw new UsageException($"--targets {Excerpt.Of(path)}: there is no such file. Give a list's path, or give --target a star's name.");

    private static IEnumerable<Sector> Sectors(string text) => Array.ConvertAll(text.Split('-'), part => StarNumbers.Sector(part)) switch
    {
        [{ } one] => [one],
        [{ } first, { } last] when first.Number <= last.Number => Enumerable.Range(first.Number, last.Number - first.Number + 1).Select(number => new Sector(number)),
        _ => throw UsageException.BadValue("--sector", text, "Give a number such as 8, a list such as 8,9 or a range such as 1-13."),
    };

    private static Cadence CadenceOf(string text) =>
        Enum.GetValues<Cadence>().Where(cadence => cadence.Word().Equals(text, StringComparison.OrdinalIgnoreCase)).Cast<Cadence?>().FirstOrDefault()
        ?? throw UsageException.BadValue("--cadence", text, "Give 2min, 20s or ffi.");

    private static SkyPosition Position(string text) => PositionLine.Parse(text) is { Sector: null } listed
        ? listed.Position
        : throw UsageException.BadValue("--cutout", text, "Give RA and Dec in decimal degrees, such as 130.0558,-52.9219, or as 08:40:13.4,-52:55:19. A name goes to --target.");

    private static StampShape Shape(string text)
    {
        var sides = Array.ConvertAll(text.Split('x', 'X'), part => StarNumbers.Whole(part) is >= 3 and <= LargestCutout and var side ? (int)side : 0);
        return sides.Length <= 2 && sides[0] * sides[^1] is > 0 and <= LargestCutout
            ? new(sides[0], sides[^1])
            : throw UsageException.BadValue("--size", text, $"Give a side such as 11, or columns and rows such as 11x15: at least 3 a side, and at most {LargestCutout} pixels in all.");
    }

    private static void Refuse(bool condition, string message)
    {
        if (condition)
        {
            throw new UsageException(message);
        }
    }
}
