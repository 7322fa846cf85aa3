using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Progress;
using Pipeline.Host.State;
using static System.FormattableString;

namespace Pipeline.Host.Cubes;

/// <summary>What is left to do of a batch's tiles.</summary>
/// <param name="Tiles">The tiles that have stars left.</param>
/// <param name="Stars">About how many those are.</param>
/// <param name="BytesRead">The tiles' pixels.</param>
/// <param name="BytesWritten">About what the stars' results will take.</param>
internal sealed record CubeForecast(int Tiles, long Stars, long BytesRead, long BytesWritten)
{
    // For each star, as measured on a crowded field: its record and its rows in the tables, and each file's fixed part and its part for a cadence.
    private const long RecordBytes = 13_000;
    private static readonly (long Fixed, long Cadence) Full = (85_000, 155);
    private static readonly (long Fixed, long Cadence) Compact = (23_000, 37);
    private static readonly (long Fixed, long Cadence) Csv = (300, 310);
    private static readonly (long Fixed, long Cadence) Parquet = (5_000, 110);

    /// <summary>Says what a batch will read and write, if it has tiles, and warns if the disk has no room for that.</summary>
    public static void Announce(Batch batch, CliContext context)
    {
        var tiles = batch.Items.FindAll(item => item.Field is TileSource);
        if (tiles.Count == 0)
        {
            return;
        }

        var left = tiles.Select(item => Of(batch, item)).Aggregate((sum, next) =>
            new(sum.Tiles + next.Tiles, sum.Stars + next.Stars, sum.BytesRead + next.BytesRead, sum.BytesWritten + next.BytesWritten));
        context.ReportNote($"{ProgressCounts.OfTiles(left.Tiles, tiles.Count, left.Stars)}: "
            + $"{Size(left.BytesRead)} to read and about {Size(left.BytesWritten)} to write.");
        if (FreeBytes(batch.Request.Folder.Root) is { } free && free < left.BytesWritten)
        {
            var remedy = batch.Request.Options.Compact ? "" : " --compact takes a quarter of the room.";
            context.ReportWarning($"The disk of {batch.Request.Folder.Root} has only {Size(free)} free.{remedy}");
        }
    }

    // A star that has a record is taken to be done. Checking each one would take as long as a rerun does.
    private static CubeForecast Of(Batch batch, WorkItem item)
    {
        var (tile, store, input) = ((TileSource)item.Field!, new RecordStore(batch.Request.Folder), item.StampInput());
        using var claim = Claim.Peek(batch.Request.Folder, item.Name, item.Source, input, item.NameIsShared);
        var recorded = claim.Earlier is { Field: { } field } earlier && UpToDateCheck.IsOfSameInputs(batch, item, earlier, input) && IsInForm(field)
            ? field.Stars.Count(star => (star.Wanted || field.Choice != batch.Choice!.Id) && store.Has(star.Name))
            : 0;
        var wanted = UpToDateCheck.KnownStars(batch, item, claim.Earlier, input)?.Count ?? tile.ExpectedStars;
        var stars = Math.Max(0, wanted - recorded);
        return stars == 0 ? new(0, 0, 0, 0) : new(1, stars, tile.BytesToRead(batch), stars * BytesOfAStar(batch.Request.Options, tile.Frames));

        // A change of --compact redoes every star, and any one of them shows it.
        bool IsInForm(FieldContents field) =>
            field.Stars.Select(star => store.Read(star.Name)).FirstOrDefault(star => star is { Failure: null }) is not { } done
            || done.LightCurve == batch.Request.LightCurveOf(done.Name);
    }

    private static long BytesOfAStar(RunOptions options, int frames)
    {
        long Bytes((long Fixed, long Cadence) file, bool isWanted = true) => isWanted ? file.Fixed + (file.Cadence * frames) : 0;
        return RecordBytes + Bytes(options.Compact ? Compact : Full)
            + Bytes(Csv, options.Formats.HasFlag(ExtraFormats.Csv)) + Bytes(Parquet, options.Formats.HasFlag(ExtraFormats.Parquet));
    }

    private static long? FreeBytes(string folder)
    {
        try
        {
            return Directory.Exists(folder) ? new DriveInfo(folder).AvailableFreeSpace : Path.GetDirectoryName(folder) is { } parent ? FreeBytes(parent) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private static string Size(long bytes)
    {
        string[] units = ["bytes", "kB", "MB", "GB", "TB", "PB"];
        var power = (int)Math.Log10(Math.Max(1, bytes * 1.0005)) / 3;
        return Invariant($"{bytes / Math.Pow(1000, power):G3} {units[power]}");
    }
}
