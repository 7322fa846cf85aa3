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
        "--sector", "N,A-B,...", "The sectors to take from the archive; alone, every target in them. With INPUT, the sector of files that do not say.");

    private readonly Option<string[]> targetsFlag = Repeatable("--targets", "FILE", "A list of TIC numbers, with or without sectors.");
    private readonly Option<string[]> scriptFlag = Repeatable("--script", "FILE", "One of MAST's bulk download scripts. It is read, never run.");
    private readonly Option<string[]> cutoutFlag = Repeatable("--cutout", "RA,DEC", "A stamp to cut from the full frames, in ICRS degrees.");
    private readonly Option<string> sizeFlag = new("--size") { HelpName = "N|WxH", Description = "A cutout's size in pixels. Default: 11." };
    private readonly Option<string> cadenceFlag = new("--cadence")
    {
        HelpName = "2min|20s|ffi",
        Description = "SPOC's 2-minute or 20-second pixel files, or TESS-SPOC's from the full frames. Default: 2min.",
    };

    public ArchiveFlags(Command command)
    {
        foreach (var option in new Option[] { ticFlag, sectorFlag, targetsFlag, scriptFlag, cutoutFlag, sizeFlag, cadenceFlag })
        {
            command.Add(option);
        }
    }

    /// <summary>What is asked of the archive (null if nothing is), and the options with --sector applied where it is a fact about local files.</summary>
    /// <exception cref="UsageException">A value is wrong, or the flags do not go together.</exception>
    public (ArchiveRequest? Request, RunOptions Options) Resolve(ParseResult parsed, bool hasInputs, RunOptions options)
    {
        var sectors = Items(parsed, sectorFlag).SelectMany(Sectors).Distinct().ToList();
        var naming = Array.Find([ticFlag, targetsFlag, scriptFlag, cutoutFlag], option => Values(parsed, option).Length > 0);
        var byStar = Values(parsed, ticFlag).Length + Values(parsed, targetsFlag).Length > 0 || (naming is null && !hasInputs);
        Refuse(hasInputs && naming is not null, $"{naming?.Name} takes targets from the archive, and cannot go with INPUT. Run one command for each; they may share --out.");
        Refuse(parsed.GetValue(sizeFlag) is not null && Values(parsed, cutoutFlag).Length == 0, "--size is the size of a cutout. Give --cutout too.");
        Refuse(parsed.GetValue(cadenceFlag) is not null && !byStar, "--cadence chooses among the archive's files of --tic, --targets or a whole --sector, and has no effect here.");
        if (hasInputs || (naming is null && sectors.Count == 0))
        {
            Refuse(sectors.Count > 1, "With INPUT, --sector is the sector of files that do not say. Give one.");
            return (null, sectors is [var sector] ? WithSector(options, sector) : options);
        }

        var shape = parsed.GetValue(sizeFlag) is { } size ? Shape(size) : new(11, 11);
        var request = new ArchiveRequest
        {
            Stars = [.. Values(parsed, ticFlag).SelectMany(Stars), .. Values(parsed, targetsFlag).SelectMany(TargetList.Read)],
            Scripts = [.. Values(parsed, scriptFlag).Select(BulkScript.Read)],
            Cutouts = [.. Values(parsed, cutoutFlag).Select(text => new CutoutRequest(Position(text), shape))],
            Sectors = sectors,
            Cadence = parsed.GetValue(cadenceFlag) is { } word ? CadenceOf(word) : Cadence.TwoMinute,
        };

        // The archive's files give their sector. As a fact it would count as a setting, and a change of it would redo finished targets.
        return (request, WithSector(options, null));
    }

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
            StarNumbers.Tic(item) ?? throw new UsageException($"--tic {Excerpt.Of(item)} {StarNumbers.WhyNot("TIC number", item)}. Give one such as 25155310."), null));
    }

    private static IEnumerable<Sector> Sectors(string text) => Array.ConvertAll(text.Split('-'), part => StarNumbers.Sector(part)) switch
    {
        [{ } one] => [one],
        [{ } first, { } last] when first.Number <= last.Number => Enumerable.Range(first.Number, last.Number - first.Number + 1).Select(number => new Sector(number)),
        _ => throw UsageException.BadValue("--sector", text, "Give a number such as 8, a list such as 8,9 or a range such as 1-13."),
    };

    private static Cadence CadenceOf(string text) =>
        Enum.GetValues<Cadence>().Where(cadence => cadence.Word().Equals(text, StringComparison.OrdinalIgnoreCase)).Cast<Cadence?>().FirstOrDefault()
        ?? throw UsageException.BadValue("--cadence", text, "Give 2min, 20s or ffi.");

    private static SkyPosition Position(string text) =>
        Array.ConvertAll(text.Split(','), part => PlainNumber.Real(part))
            is [>= 0 and < 360 and var ra, >= -90 and <= 90 and var dec]
            ? new(ra, dec)
            : throw UsageException.BadValue("--cutout", text, "Give RA and Dec in decimal degrees, such as 130.0558,-52.9219.");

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
