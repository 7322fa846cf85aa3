using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Fields;

/// <summary>All that is read once for the stars of one pixel file.</summary>
/// <param name="Source">The input, as the results are to name it.</param>
/// <param name="File">The pixels. They must outlive the field.</param>
/// <param name="Catalog">Every star on or near the pixels, wanted or not, as <see cref="Ingest.Catalogs.Catalog.Near"/> gives them.</param>
/// <param name="CatalogName">The catalogue, as the results are to name it.</param>
/// <param name="Prf">Gives the mission's PRF at a place, and is called only while the field is learned; null when the settings ask for a Gaussian.</param>
internal sealed record FieldInputs(
    string Source, PixelFile File, IReadOnlyList<CatalogStar> Catalog, string? CatalogName, Func<FieldPlace, InterpolatedPrf>? Prf);
