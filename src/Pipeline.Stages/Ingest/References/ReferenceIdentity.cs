using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.References;

/// <summary>Tells whether a reference light curve is of a target's star and sector.</summary>
internal static class ReferenceIdentity
{
    // A quarter of a pixel: more than most stars have moved since their catalogue's epoch, and less than TESS can resolve.
    private const double SameStarDegrees = 5.0 / 3600;

    /// <summary>The star and sector of a file that was named as a reference.</summary>
    /// <exception cref="InputException">It is not a reference light curve.</exception>
    public static TargetIdentity Of(string path) => ProductProbe.Identify(path) is { Kind: ProductKind.ReferenceCurve } info
        ? info.Identity
        : throw new InputException(ProblemKind.WrongProduct, path, "it is not a reference light curve", "Give --reference a SPOC, TESS-SPOC or QLP light curve.");

    /// <summary>Whether two files are known to be of different stars or sectors.</summary>
    public static bool Conflict(TargetIdentity a, TargetIdentity b) =>
        (a.Sector is not null && b.Sector is not null && a.Sector != b.Sector) || IsSameStar(a, b) == false;

    /// <summary>By TIC number, or by position for a cutout that has none. Null where nothing can be told.</summary>
    public static bool? IsSameStar(TargetIdentity a, TargetIdentity b) =>
        a.Tic is not null && b.Tic is not null ? a.Tic == b.Tic
        : a.Position is not { } here || b.Position is not { } there ? null
        : Math.Abs(here.DecDegrees - there.DecDegrees) < SameStarDegrees
            && SkyVector.Separation(here, there) < double.DegreesToRadians(SameStarDegrees);

    /// <summary>The refusal of a reference that was named for a pixel file and is in <see cref="Conflict"/> with it.</summary>
    public static InputException Mismatch(string path, TargetIdentity reference, string input, TargetIdentity target) => new(
        ProblemKind.WrongProduct, path, $"it is of {Describe(reference)}, but {input} is of {Describe(target)}", "Name that star's light curve, or leave out --reference.");

    private static string Describe(TargetIdentity star) =>
        (star.Tic is { } tic ? $"TIC {tic}" : $"RA {star.Position?.RaDegrees:F4}, Dec {star.Position?.DecDegrees:F4}") + (star.Sector is { } sector ? $" in sector {sector}" : "");
}
