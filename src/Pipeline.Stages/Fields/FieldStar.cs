using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Stages.Fields;

/// <summary>A catalogue star that lies on a pixel file, and so can be a target.</summary>
/// <param name="Star">Its row in the catalogue.</param>
/// <param name="Place">Where the file's WCS puts it.</param>
internal sealed record FieldStar(CatalogStar Star, StampPosition Place)
{
    /// <summary>The stars whose centres lie on the file's pixels, in the catalogue's order; none without a WCS.</summary>
    public static IReadOnlyList<FieldStar> In(PixelFile file, IReadOnlyList<CatalogStar> catalog) => file.Projection is { } projection
        ? [.. catalog.Select(star => new FieldStar(star, projection.ToStamp(star.Position))).Where(star => file.Cube.Shape.Contains(star.Place))]
        : [];

    /// <summary>Whether it is at least as bright as a TESS magnitude. A star without one is not.</summary>
    public bool IsWithin(double magnitude) => Star.TessMagnitude <= magnitude;
}
