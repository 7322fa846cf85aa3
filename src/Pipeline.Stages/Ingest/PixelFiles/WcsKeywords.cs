using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Reads a stamp's WCS. Anything but a sound RA and Dec tangent projection in degrees gives null.</summary>
internal static class WcsKeywords
{
    /// <summary>From an image's keywords: CRPIX1, PC1_2 and so on.</summary>
    public static TangentProjection? OfImage(FitsHeader header) =>
        Read(header, (stem, _, axis) => $"{stem}{axis}", (stem, i, j) => $"{stem}{i}_{j}", "LONPOLE", SipDistortion.Of(header));

    /// <summary>From the keywords of a table's column: 1CRPX5, 12PC5 and so on.</summary>
    public static TangentProjection? OfColumn(FitsHeader header, int column) =>
        Read(header, (_, stem, axis) => $"{axis}{stem}{column}", (stem, i, j) => $"{i}{j}{stem}{column}", $"LONP{column}", null);

    /// <summary>The CCD position of pixel (0, 0), from a table column's physical WCS.</summary>
    public static CcdPosition? OriginOfColumn(FitsHeader header, int column) =>
        Origin(header, axis => $"{axis}CRV{column}P", axis => $"{axis}CRP{column}P");

    /// <summary>The CCD position of pixel (0, 0), from an image's physical WCS.</summary>
    public static CcdPosition? OriginOfImage(FitsHeader header) => Origin(header, axis => $"CRVAL{axis}P", axis => $"CRPIX{axis}P");

    private static CcdPosition? Origin(FitsHeader header, Func<int, string> value, Func<int, string> pixel)
    {
        return (Along(1), Along(2)) is ({ } column, { } row) ? new CcdPosition(column, row) : null;

        double? Along(int axis) => header.GetDouble(value(axis)) + 1 - (header.GetDouble(pixel(axis)) ?? 1);
    }

    private static TangentProjection? Read(
        FitsHeader header, Func<string, string, int, string> axisKey, Func<string, int, int, string> matrixKey, string poleKey, SipDistortion? sip)
    {
        double? Number(string imageStem, string tableStem, int axis) => header.GetDouble(axisKey(imageStem, tableStem, axis));
        bool IsAxis(int axis, string type) =>
            header.GetString(axisKey("CTYPE", "CTYP", axis)) is { } given && (given == type || given == type + "-SIP")
            && (header.GetString(axisKey("CUNIT", "CUNI", axis)) ?? "").ToUpperInvariant() is "" or "DEG" or "DEGREE" or "DEGREES";
        PixelSteps? Matrix(string stem, double diagonal) =>
            (header.GetDouble(matrixKey(stem, 1, 1)), header.GetDouble(matrixKey(stem, 1, 2)), header.GetDouble(matrixKey(stem, 2, 1)), header.GetDouble(matrixKey(stem, 2, 2)))
            is not (null, null, null, null) and var (a, b, c, d) ? new PixelSteps(a ?? diagonal, b ?? 0, c ?? 0, d ?? diagonal) : null;

        if (!IsAxis(1, "RA---TAN") || !IsAxis(2, "DEC--TAN")
            || (Number("CRVAL", "CRVL", 1), Number("CRVAL", "CRVL", 2)) is not ({ } ra, >= -90 and <= 90 and var dec)
            || (Number("CRPIX", "CRPX", 1), Number("CRPIX", "CRPX", 2)) is not ({ } x, { } y))
        {
            return null;
        }

        // The standard's order: PC with CDELT, else CD, else CDELT with the old CROTA2.
        var (scaleX, scaleY) = (Number("CDELT", "CDLT", 1) ?? 1, Number("CDELT", "CDLT", 2) ?? 1);
        var steps = Matrix("PC", 1) is { } pc
            ? new PixelSteps(scaleX * pc.EastX, scaleX * pc.EastY, scaleY * pc.NorthX, scaleY * pc.NorthY)
            : Matrix("CD", 0) ?? new PixelSteps(scaleX, 0, 0, scaleY).Turned(Number("CROTA", "CROT", 2) ?? 0);
        steps = steps.Turned(180 - (header.GetDouble(poleKey) ?? (dec == 90 ? 0 : 180)));

        // TESS's pixels are 21 arcseconds wide. Defaults and failed fits give a singular matrix, or about a degree.
        var arcseconds = 3600 * Math.Sqrt(Math.Abs(steps.Determinant));
        return arcseconds is > 0.01 and < 200 ? new TangentProjection(new SkyPosition(ra, dec), new StampPosition(x - 1, y - 1), steps, sip) : null;
    }
}
