using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>
/// What a cutout's FFI_FILE cell says of the full frame behind its row. People who edit a file leave these names alone, so they
/// are an independent check of the header and of TIME.
/// </summary>
/// <param name="Start">The start of the exposure on the spacecraft, JD − 2457000 in TDB, to a second.</param>
/// <param name="Sector">The observing sector.</param>
/// <param name="Detector">The camera and CCD.</param>
internal sealed record FullFrameName(double Start, Sector Sector, Detector Detector)
{
    private static readonly DateTime TimeZero = new(2014, 12, 8, 12, 0, 0, DateTimeKind.Utc);

    /// <summary>Reads one of SPOC's names, such as tess2019033202935-s0008-3-4-0136-s_ffic.fits; null for any other.</summary>
    public static FullFrameName? Parse(string name)
    {
        if (name.Split('-') is not [{ Length: 17 } first, ['s', .. var sector], var camera, var ccd, ..] || !first.StartsWith("tess", StringComparison.Ordinal))
        {
            return null;
        }

        // The year, the day of the year, and the time of day in UTC.
        double? Field(int start, int length) => PlainNumber.Digits(first.AsSpan(start, length));
        var days = Field(8, 3) - 1 + (Field(11, 2) / 24) + (Field(13, 2) / 1440) + ((Field(15, 2) + TessTime.SecondsAheadOfUtc) / TimeSpan.SecondsPerDay);
        return (Field(4, 4), days, PlainNumber.Digits(sector), PlainNumber.Digits(camera), PlainNumber.Digits(ccd))
            is ( >= 2018 and var year, { } day, >= 1 and <= Sector.Last and var number, >= 1 and <= 4 and var cameraNumber, >= 1 and <= 4 and var ccdNumber)
            ? new((new DateTime((int)year, 1, 1, 0, 0, 0, DateTimeKind.Utc) - TimeZero).TotalDays + day, new((int)number), new((int)cameraNumber, (int)ccdNumber))
            : null;
    }
}
