using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch;

/// <summary>The TIC's star that a name stands for.</summary>
/// <param name="Tic">Its number.</param>
/// <param name="Position">Where the resolver puts it.</param>
internal sealed record NamedStar(TicId Tic, SkyPosition Position)
{
    /// <summary>The position as --cutout takes it.</summary>
    public string Coordinates => NameResolver.Coordinates(Position);
}

/// <summary>Turns stars' names into TIC numbers. MAST's resolver gives only a position, at which the TIC must have one clear star.</summary>
internal sealed class NameResolver(ArchiveConnection connection, CacheLayout cache)
{
    /// <summary>SIMBAD and the TIC both take most positions from Gaia, and agree to milliarcseconds. This allows for older ones.</summary>
    private const double MatchArcseconds = 2;

    /// <summary>A second star makes the name ambiguous unless it is twice as far from the position as the first, and this much more.</summary>
    private const double AmbiguityArcseconds = 0.2;

    /// <summary>Lets in a star that moved at 3 arcseconds a year between the two <see cref="Epochs"/>.</summary>
    private const double SearchArcseconds = 50;

    /// <summary>The resolver does not say its epoch. SIMBAD's is 2000, and lists of planets often use that of Gaia DR2.</summary>
    private static readonly double[] Epochs = [CatalogEntry.Epoch, 2015.5];

    /// <exception cref="InputException">The name is unknown or ambiguous, or is neither in the cache nor obtainable.</exception>
    public async Task<NamedStar> ResolveAsync(string name, CancellationToken cancellation)
    {
        var path = Path.Combine(cache.Stars, Path.ChangeExtension(SearchName.OfName(name), ".json"));
        if (Remembered(path) is { } known)
        {
            return known;
        }

        var subject = new RequestSubject($"The star {Excerpt.Of(name)}", "Or give its number to --tic, or its position to --cutout.")
        {
            IfAbsent = "Check its spelling in SIMBAD, or give its number to --tic, or its position to --cutout.",
        };
        var position = await LookUpAsync(name, subject, cancellation);
        var rows = await TicQuery.StarsAsync(connection, subject, new(position, SearchArcseconds), faintestMagnitude: 30, cancellation);
        var star = new NamedStar(Match(rows, position, subject), position);
        var json = new JsonObject { ["name"] = name, ["tic"] = star.Tic.Value, ["ra"] = position.RaDegrees, ["dec"] = position.DecDegrees };
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(json.ToJsonString())));
        return star;
    }

    public static string Coordinates(SkyPosition position) => string.Create(CultureInfo.InvariantCulture, $"{position.RaDegrees:F5},{position.DecDegrees:F5}");

    private static NamedStar? Remembered(string path) =>
        File.Exists(path) && JsonReplies.ParseObject(File.ReadAllBytes(path)) is { } json && StarNumbers.Tic(json.Text("tic")) is { } tic && json.Position("ra", "dec") is { } position
            ? new(tic, position)
            : null;

    // Unlike MAST's other services this one has no pages, and its status is empty when all is well.
    private Task<SkyPosition> LookUpAsync(string name, RequestSubject subject, CancellationToken cancellation)
    {
        var url = connection.MastUrl(MastQuery.Endpoint);
        var request = new JsonObject { ["service"] = "Mast.Name.Lookup", ["params"] = new JsonObject { ["input"] = name, ["format"] = "json" } };
        return connection.ObtainAsync(
            subject, url, connection.Options.QueryDeadline, token => connection.SendAsync(url, message => MastQuery.Post(message, request), ReadAsync, token), cancellation);

        static async Task<SkyPosition> ReadAsync(ArchiveReply reply) => (await reply.ReadObjectAsync()).Rows("resolvedCoordinate") is [var first, ..]
            ? first.Position("ra", "decl") ?? throw new ArchiveFault($"the resolver sent {Excerpt.Of(first.GetRawText(), 120)} in place of a position", Retryability.Final)
            : throw ArchiveFault.Absence("MAST's resolver does not know that name");
    }

    private static TicId Match(List<JsonElement> rows, SkyPosition position, RequestSubject subject)
    {
        var near = rows.Where(row => row.Text("disposition") is not ("ARTIFACT" or "DUPLICATE"))
            .Select(row => (Tic: StarNumbers.Tic(row.Text("ID"))!.Value, Arcseconds: Distance(row, position)))
            .OrderBy(star => star.Arcseconds).DistinctBy(star => star.Tic).ToList();
        if (near is not [{ Arcseconds: <= MatchArcseconds } nearest, ..])
        {
            throw ArchiveFault.Absence($"the TIC has no star within {MatchArcseconds} arcseconds of its position")
                .About(subject with { IfAbsent = $"To measure whatever is there, give --cutout {Coordinates(position)}." });
        }

        return near is [_, var next, ..] && next.Arcseconds < (2 * nearest.Arcseconds) + AmbiguityArcseconds
            ? throw ArchiveFault.Absence($"it may be TIC {nearest.Tic} or TIC {next.Tic}, which are both at its position").About(subject with { IfAbsent = "Give --tic the one that you mean." })
            : nearest.Tic;
    }

    /// <summary>In arcseconds, at whichever epoch the star is nearer.</summary>
    private static double Distance(JsonElement row, SkyPosition position)
    {
        var place = row.Position("ra", "dec")!.Value;
        var motion = SkyVector.Motion(place, row.Number("pmRA") ?? 0, row.Number("pmDEC") ?? 0);
        var radians = Epochs.Min(epoch => SkyVector.Towards(place).Plus(motion, epoch - CatalogEntry.Epoch).DistanceTo(SkyVector.Towards(position)));
        return double.RadiansToDegrees(radians) * 3600;
    }
}
