using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>What a FITS file holds.</summary>
internal enum ProductKind
{
    /// <summary>None of the others.</summary>
    Other,

    /// <summary>A target pixel file or a cutout.</summary>
    PixelFile,

    /// <summary>Another pipeline's light curve.</summary>
    ReferenceCurve,

    /// <summary>One of our own light curves.</summary>
    OwnOutput,

    /// <summary>A PRF template.</summary>
    Prf,

    /// <summary>A CCD's full frames, stacked by astrocut.</summary>
    Cube,

    /// <summary>One full frame.</summary>
    FullFrame,
}

/// <summary>What a file's headers say that it is.</summary>
/// <param name="Kind">The sort of product.</param>
/// <param name="Identity">Its star and observation.</param>
/// <param name="CadenceDays">TIMEDEL, which tells a star's 20-second products from its 2-minute ones; null if not given.</param>
internal sealed record ProductInfo(ProductKind Kind, TargetIdentity Identity, double? CadenceDays);

/// <summary>Tells products apart by their first two headers, never by their names.</summary>
internal static class ProductProbe
{
    /// <exception cref="InputException">The file is unreadable, not FITS, malformed or plainly truncated.</exception>
    public static ProductInfo Identify(string path) => FitsOpener.Read(path, reader =>
    {
        var headers = ProductHeaders.Read(reader);
        return new ProductInfo(headers.Kind, headers.Identity, headers.Number("TIMEDEL") is > 0 and var days ? days : null);
    });
}
