using System.IO.Compression;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Output;

/// <summary>The light curve FITS file, which holds the whole of a target's result. docs/outputs.md gives its format.</summary>
internal static class LightCurveFile
{
    /// <summary>Follows .fits in the name of a compact light curve: the same HDUs and columns, <see cref="CompactColumns">rounded</see> and gzipped.</summary>
    public const string CompactEnding = ".gz";

    /// <summary>Writes atomically. The same result always gives the same bytes.</summary>
    public static void Write(string path, TargetResult result) => AtomicFile.Write(path, stream => ResultWriter.Write(new FitsWriter(stream), result));

    /// <summary>Writes the compact form, likewise.</summary>
    public static void WriteCompact(string path, TargetResult result) => AtomicFile.Write(path, stream =>
    {
        // The writer goes back to fill in its checksums, which a gzip stream cannot.
        using var plain = new MemoryStream(128 * (result.Time.Length + 1024));
        ResultWriter.Write(new FitsWriter(plain), result, compact: true);
        using var packed = new GZipStream(stream, new ZLibCompressionOptions { CompressionLevel = 5 }, leaveOpen: true);
        plain.WriteTo(packed);
    });

    /// <summary>
    /// Gives the result back. Series that are stored in single precision come back rounded.
    /// </summary>
    /// <exception cref="InputException">The file is damaged, is not one of ours, or is in a newer format.</exception>
    public static TargetResult Read(string path) => Read(path, series: true);

    /// <summary>As <see cref="Read(string)"/>, but every per-cadence series is empty and is not read from disk: all that tables need.</summary>
    public static TargetResult ReadOverview(string path) => Read(path, series: false);

    private static TargetResult Read(string path, bool series) => FitsOpener.Read(path, reader =>
    {
        if (reader.Header.GetInteger(ProductHeaders.FormatKeyword) is > ResultCards.FormatVersion and var version)
        {
            throw new InputException(
                ProblemKind.WrongProduct,
                path,
                $"it is in format {version}, and this release of jointphot reads formats up to {ResultCards.FormatVersion}",
                "Use a newer release, or make the light curve again with this one.");
        }

        FitsOpener.Verify(reader, path);
        var headers = ProductHeaders.Read(reader);
        if (headers.Kind != ProductKind.OwnOutput)
        {
            throw new InputException(
                ProblemKind.WrongProduct, path, $"not a light curve made by jointphot: it is {headers.Description}", "Give a file that `jointphot run` wrote.");
        }

        if (headers.Primary.Find(ProductHeaders.JoinedKeyword) is not null)
        {
            throw new InputException(ProblemKind.WrongProduct, path, $"not one target's result: it is {headers.Description}", "Give a file of the lightcurves folder.");
        }

        var hdus = headers.Table is null ? throw StoredCards.Lacks("LIGHTCURVE table") : new StoredHdus(reader, path, series);
        return hdus.Count < headers.Primary.Whole("NEXTEND")
            ? throw new FitsException(FitsFault.Truncated, $"it ends after HDU {hdus.Count}")
            : ResultReader.Read(headers, hdus);
    });
}
