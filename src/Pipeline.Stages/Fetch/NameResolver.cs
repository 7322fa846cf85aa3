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
/// <param name="TessMagnitude">The TIC's; null if unknown.</param>
/// <param name="CanonicalName">What the resolver calls it; empty if it did not say, and null if an earlier release did not note it.</param>
internal sealed record NamedStar(TicId Tic, SkyPosition Position, double? TessMagnitude, string? CanonicalName)
{
    /// <summary>The position as --cutout takes it.</summary>
    public string Coordinates => NameResolver.Coordinates(Position);

    /// <summary>Says which star a name was taken for. The Python package reads the start of it.</summary>
    public string Describe(string name) =>
        string.Create(CultureInfo.InvariantCulture, $"{name} is TIC {Tic}{TessMagnitude:', of TESS magnitude '0.0}, at {Coordinates}.")
        + (CanonicalName is [_, ..] ? $" The resolver calls it {CanonicalName}." : "");

    /// <summary>Null unless the resolver may have answered with another object, as it has been known to.</summary>
    public string? Doubt(string name) =>
        CanonicalName is [_, ..] && !ResolvedName.Matches(name, CanonicalName) && !ResolvedName.Matches($"TIC {Tic}", CanonicalName)
            ? $"MAST's resolver answered {name} with {CanonicalName}, which is TIC {Tic}. "
                + "Check in SIMBAD that these are one star. If they are not, give --tic the right number."
            : null;
}

/// <summary>Turns stars' names into TIC numbers. MAST's resolver gives only a position, at which the TIC must have one clear star.</summary>
internal sealed class NameResolver(ArchiveConnection connection, CacheLayout cache)
{
    /// <summary>SIMBAD and the TIC both take most positions from Gaia, and agree to milliarcseconds. This allows for older ones.</summary>
    private const double MatchArcseconds = 2;

    /// <summary>A second star makes the name ambiguous unless it is twice as far from the position as the first, and this much more.</summary>
    private const double AmbiguityArcseconds = 0.2;

    /// <summary>Lets in the fastest star, Barnard's, at Gaia DR3's epoch: 10.4 arcseconds a year for 16 years.</summary>
    private const double SearchArcseconds = 170;

    /// <summary>Counts against a match at an epoch that is not one of the <see cref="UsualEpochs"/>, since it has one more way to fit.</summary>
    private const double OddEpochArcseconds = 0.5;

    /// <summary>Positions may be as old as Hipparcos's, or of the years that TESS has observed.</summary>
    private const double FirstEpoch = 1991, LastEpoch = 2030;

    /// <summary>The resolver does not say its epoch. SIMBAD's is 2000, and lists of planets often use that of Gaia DR2 or DR3.</summary>
    private static readonly double[] UsualEpochs = [CatalogEntry.Epoch, 2015.5, 2016];

    /// <summary>The resolver's mistakes get mended, so an answer in doubt is not kept for good.</summary>
    private static readonly TimeSpan DoubtfulAnswerLife = TimeSpan.FromDays(1);

    /// <exception cref="InputException">The name is unknown or ambiguous, or is neither in the cache nor obtainable.</exception>
    public async Task<NamedStar> ResolveAsync(string name, CancellationToken cancellation)
    {
        var path = Path.Combine(cache.Stars, Path.ChangeExtension(SearchName.OfName(name), ".json"));
        var known = Remembered(path);

        // An answer without a canonical name is from a release that could take a duplicate's faint neighbour for the star.
        if (known?.CanonicalName is not null
            && (known.Doubt(name) is null || connection.Clock.GetUtcNow() - File.GetLastWriteTimeUtc(path) < DoubtfulAnswerLife))
        {
            return known;
        }

        try
        {
            var star = await AskAsync(name, cancellation);
            Remember(path, name, star);
            return star;
        }
        catch (InputException error) when (known is not null && error.InnerException is ArchiveFault { IsAbsence: false })
        {
            return known;
        }
    }

    public static string Coordinates(SkyPosition position) => string.Create(CultureInfo.InvariantCulture, $"{position.RaDegrees:F5},{position.DecDegrees:F5}");

    private static NamedStar? Remembered(string path) =>
        File.Exists(path) && JsonReplies.ParseObject(File.ReadAllBytes(path)) is { } json
        && StarNumbers.Tic(json.Text("tic")) is { } tic && json.Position("ra", "dec") is { } position
            ? new(tic, position, json.Number("tmag"), json.Field("canonical").ValueKind == JsonValueKind.String ? json.Text("canonical") : null)
            : null;

    private static void Remember(string path, string name, NamedStar star)
    {
        var json = new JsonObject
        {
            ["name"] = name,
            ["tic"] = star.Tic.Value,
            ["ra"] = star.Position.RaDegrees,
            ["dec"] = star.Position.DecDegrees,
            ["tmag"] = star.TessMagnitude,
            ["canonical"] = star.CanonicalName,
        };
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(json.ToJsonString())));
    }

    private async Task<NamedStar> AskAsync(string name, CancellationToken cancellation)
    {
        var subject = new RequestSubject($"The star {Excerpt.Of(name)}", "Or give its number to --tic, or its position to --cutout.")
        {
            IfAbsent = "Check its spelling in SIMBAD, or give its number to --tic, or its position to --cutout.",
        };
        var (position, canonical) = await LookUpAsync(name, subject, cancellation);
        var rows = await TicQuery.StarsAsync(connection, subject, new(position, SearchArcseconds), faintestMagnitude: 30, cancellation);
        var stars = rows.Where(row => row.Text("disposition") != "ARTIFACT")
            .Select(row => Candidate.Of(row, position)).OrderBy(star => star.Arcseconds).ToList();
        var match = Match(stars, position, subject);
        return new(match.Tic, position, match.TessMagnitude, canonical);
    }

    // Unlike MAST's other services this one has no pages, and its status is empty when all is well.
    private Task<(SkyPosition Position, string CanonicalName)> LookUpAsync(string name, RequestSubject subject, CancellationToken cancellation)
    {
        var url = connection.MastUrl(MastQuery.Endpoint);
        var request = new JsonObject { ["service"] = "Mast.Name.Lookup", ["params"] = new JsonObject { ["input"] = name, ["format"] = "json" } };
        return connection.ObtainAsync(
            subject, url, connection.Options.QueryDeadline, token => connection.SendAsync(url, message => MastQuery.Post(message, request), ReadAsync, token), cancellation);

        static async Task<(SkyPosition, string)> ReadAsync(ArchiveReply reply)
        {
            var answer = (await reply.ReadObjectAsync()).Rows("resolvedCoordinate") is [var first, ..] ? first
                : throw ArchiveFault.Absence("MAST's resolver does not know that name");
            var position = answer.Position("ra", "decl")
                ?? throw new ArchiveFault($"the resolver sent {Excerpt.Of(answer.GetRawText(), 120)} in place of a position", Retryability.Final);
            return (position, string.Join(' ', answer.Text("canonicalName").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
        }
    }

    private static Candidate Match(List<Candidate> rows, SkyPosition position, RequestSubject subject)
    {
        var near = rows.Select(row => Original(row, rows) with { Arcseconds = row.Arcseconds }).DistinctBy(star => star.Tic).Take(2).ToList();
        if (near is not [{ Arcseconds: <= MatchArcseconds } nearest, ..])
        {
            throw ArchiveFault.Absence($"the TIC has no star within {MatchArcseconds} arcseconds of its position")
                .About(subject with { IfAbsent = $"To measure whatever is there, give --cutout {Coordinates(position)}." });
        }

        return near is [_, var next] && next.Arcseconds < (2 * nearest.Arcseconds) + AmbiguityArcseconds
            ? throw ArchiveFault.Absence($"it may be TIC {nearest.Tic} or TIC {next.Tic}, which are both at its position")
                .About(subject with { IfAbsent = "Give --tic the one that you mean." })
            : nearest;
    }

    /// <summary>The row that a duplicate stands for: the one that it names, or failing that one at its place.</summary>
    private static Candidate Original(Candidate row, List<Candidate> rows) => !row.IsDuplicate ? row
        : row.DuplicateOf is { } tic ? rows.Find(other => other.Tic == tic) ?? row with { Tic = tic }
        : rows.Find(other => !other.IsDuplicate && other.Place.DistanceTo(row.Place) < double.DegreesToRadians(AmbiguityArcseconds / 3600)) ?? row;

    /// <summary>A row of the TIC, and how far it is from the resolver's position at the epoch that suits it best.</summary>
    private sealed record Candidate(TicId Tic, SkyVector Place, double Arcseconds, double? TessMagnitude, bool IsDuplicate, TicId? DuplicateOf)
    {
        public static Candidate Of(JsonElement row, SkyPosition position)
        {
            var listed = row.Position("ra", "dec")!.Value;
            var (place, motion) = (SkyVector.Towards(listed), SkyVector.Motion(listed, row.Number("pmRA") ?? 0, row.Number("pmDEC") ?? 0));
            var wanted = SkyVector.Towards(position);
            double At(double epoch) => double.RadiansToDegrees(place.Plus(motion, epoch - CatalogEntry.Epoch).DistanceTo(wanted)) * 3600;

            // The motion is square to the star's own direction, so its product with the wanted one is with the offset between them.
            var along = (wanted.X * motion.X) + (wanted.Y * motion.Y) + (wanted.Z * motion.Z);
            var closest = Math.Clamp(CatalogEntry.Epoch + (along == 0 ? 0 : along / (motion.Length * motion.Length)), FirstEpoch, LastEpoch);
            return new(
                StarNumbers.Tic(row.Text("ID"))!.Value, place, Math.Min(UsualEpochs.Min(At), At(closest) + OddEpochArcseconds), row.Number("Tmag"),
                row.Text("disposition") == "DUPLICATE", StarNumbers.Tic(row.Text("duplicate_id")));
        }
    }
}
