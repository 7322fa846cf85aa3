using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Inputs;

/// <summary>
/// The light curves among some files, by star and sector. Headers decide; a name only spares opening the files of other
/// stars, of which a sector's folder has tens of thousands. Thread-safe.
/// </summary>
internal sealed class ReferenceIndex
{
    private readonly ProbeCache probes;
    private readonly ILookup<string, string> byStem;
    private readonly ILookup<string, string> byTicInName;
    private readonly Lazy<ILookup<string, Curve>> unnamedByTic;
    private readonly Lazy<List<Curve>> all;

    public ReferenceIndex(IEnumerable<string> files, ProbeCache probes)
    {
        var paths = files.Where(path => !FitsNames.ClaimsPixels(path)).ToList();
        this.probes = probes;
        byStem = paths.ToLookup(path => TargetName.Of(path).Stem);
        byTicInName = paths.ToLookup(path => $"{FitsNames.Tic(path)}");
        unnamedByTic = new(() => Curves(byTicInName[""]).ToLookup(curve => $"{curve.Info.Identity.Tic}"));
        all = new(() => [.. Curves(paths)]);
    }

    /// <summary>The path of the best reference for a pixel file, or null.</summary>
    public string? Find(string input, TargetIdentity target, double cadenceDays)
    {
        // The curve that was made from these very pixels. If it is broken, choosing it gets that reported.
        var stem = TargetName.Of(input).Stem;
        var twins = byStem[stem.EndsWith("-tp", StringComparison.Ordinal) ? $"{stem[..^3]}-lc" : $"{stem}_lc"].Order(StringComparer.Ordinal);
        if (twins.FirstOrDefault(path => probes.Identify(path) is not { } info || (info.Kind == ProductKind.ReferenceCurve && !ReferenceIdentity.Conflict(info.Identity, target))) is { } twin)
        {
            return twin;
        }

        var candidates = target.Tic is { } tic
            ? Curves(byTicInName[$"{tic}"]).Concat(unnamedByTic.Value[$"{tic}"]).Concat(unnamedByTic.Value[""])
            : all.Value;
        return candidates
            .Where(curve => target.Sector is not null && curve.Info.Identity.Sector == target.Sector)
            .Where(curve => ReferenceIdentity.IsSameStar(curve.Info.Identity, target) == true)
            .OrderBy(curve => Rank(curve, cadenceDays)).ThenBy(curve => curve.Path, StringComparer.Ordinal)
            .FirstOrDefault()?.Path;
    }

    // The target's own cadence first, then SPOC's curves before QLP's.
    private static int Rank(Curve curve, double cadenceDays) =>
        (curve.Info.CadenceDays / cadenceDays is > 0.9 and < 1.1 ? 0 : 2)
        + (Path.GetFileName(curve.Path).Contains("qlp", StringComparison.OrdinalIgnoreCase) ? 1 : 0);

    private IEnumerable<Curve> Curves(IEnumerable<string> paths) =>
        paths.Select(path => probes.Identify(path) is { Kind: ProductKind.ReferenceCurve } info ? new Curve(path, info) : null).OfType<Curve>();

    private sealed record Curve(string Path, ProductInfo Info);
}
