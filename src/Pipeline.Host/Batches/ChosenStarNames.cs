using Photometry.Core.Geometry;
using Pipeline.Host.State;
using Pipeline.Stages;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;
using static System.FormattableString;

namespace Pipeline.Host.Batches;

/// <summary>Where --target-pixel may mean another star than the input's own, the result is named for the pixel too, and so replaces no other star's.</summary>
internal static class ChosenStarNames
{
    private const string Mark = "_at_";

    /// <summary>The items with their names. With --target-pixel this reads each local file.</summary>
    public static List<WorkItem> Apply(List<WorkItem> items, BatchRequest request, bool hasCatalog, CancellationToken cancellation)
    {
        var settings = request.Options.Pipeline;
        if (settings.Facts.Target is not { } place)
        {
            return items;
        }

        var named = items.ToArray();
        var sameStar = hasCatalog ? ChosenStar.LeastOffset : TargetPlacement.SameStar;
        WorkerPool.Run(request.Jobs, named.Length, i => named[i] = IsOwnStar(named[i], settings, sameStar) ? named[i] : At(named[i], place), cancellation);
        return [.. named];
    }

    /// <summary>Whether a name is that of some pixel of its input.</summary>
    public static bool IsOfAPixel(TargetRecord record) => record.Name.Stem.StartsWith(TargetName.Of(record.Source).Stem + Mark, StringComparison.Ordinal);

    private static WorkItem At(WorkItem item, StampPosition place) =>
        item with { Name = item.Name with { Stem = Invariant($"{item.Name.Stem}{Mark}{place.X:0.##}_{place.Y:0.##}") } };

    // The archive's files are not at hand yet. A field has no star of its own, and a path that leads nowhere has no result to protect.
    private static bool IsOwnStar(WorkItem item, PipelineSettings settings, double sameStar)
    {
        if (item.Remote is not null || item.Field is not null || item.Problem is not null)
        {
            return item.Remote is null || item.Field is not null;
        }

        try
        {
            using var file = TargetMeasurement.ReadPixels(item.Source, settings);
            return file.OffsetFromHeader <= sameStar;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
