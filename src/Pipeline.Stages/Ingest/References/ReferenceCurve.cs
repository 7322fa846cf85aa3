using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.References;

/// <summary>Another pipeline's light curve, as read from its file.</summary>
/// <param name="Path">The path as the user gave it.</param>
/// <param name="Author">Who made it: "SPOC", "TESS-SPOC", "QLP" or "lightkurve".</param>
/// <param name="Time">BJD − 2457000, in days.</param>
/// <param name="CadenceNumber">Empty where the file has none.</param>
/// <param name="Quality">Empty where the file has none.</param>
/// <param name="Series">Its flux columns; the first is the one that ratios are taken against.</param>
internal sealed record ReferenceCurve(
    string Path,
    string Author,
    ReadOnlyMemory<double> Time,
    ReadOnlyMemory<int> CadenceNumber,
    ReadOnlyMemory<int> Quality,
    IReadOnlyList<ReferenceSeries> Series)
{
    /// <summary>What was odd about the file.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>One flux column of a reference, in that file's own unit.</summary>
/// <param name="Name">The curve's name in the scatter table: "pdcsap", "sap", "kspsap" and so on.</param>
/// <param name="Flux">One entry for each row of the reference.</param>
internal sealed record ReferenceSeries(string Name, ReadOnlyMemory<double> Flux)
{
    /// <summary>Whether it is known to be in e-/s.</summary>
    public bool InElectrons { get; init; }

    /// <summary>The target's fraction of its light: CROWDSAP for SPOC's SAP, and 1 for a curve that is corrected for contamination. NaN if unknown.</summary>
    public double Crowding { get; init; } = double.NaN;

    /// <summary>The fraction of the target's flux in it: FLFRCSAP for SPOC's SAP, and 1 for PDCSAP. NaN if unknown.</summary>
    public double FluxFraction { get; init; } = double.NaN;
}
