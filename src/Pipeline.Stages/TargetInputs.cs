using Photometry.Core.Prf;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages;

/// <summary>All that has been read for one target.</summary>
/// <param name="File">The pixels.</param>
/// <param name="Prf">The mission's PRF at the target; null only when the settings ask for a Gaussian.</param>
/// <param name="Reference">A light curve of the same star and sector to compare with, if any.</param>
/// <param name="Catalog">Stars near the stamp; null without a catalogue.</param>
/// <param name="Provenance">Where these came from. A fitted Gaussian's description replaces its PRF entry.</param>
/// <param name="Field">What its field has shown of a star that is one of many; null for a lone target.</param>
internal sealed record TargetInputs(
    PixelFile File, IPixelResponse? Prf, ReferenceCurve? Reference, IReadOnlyList<CatalogStar>? Catalog, Provenance Provenance, FieldView? Field = null);
