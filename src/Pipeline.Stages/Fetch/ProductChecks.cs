using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Fetch;

/// <summary>What a downloaded FITS file must pass before it gets its name. Each check throws if it does not.</summary>
internal static class ProductChecks
{
    /// <summary>One TESS pixel. TESScut copies the position asked for into its header.</summary>
    private static readonly double PositionTolerance = double.DegreesToRadians(21.0 / 3600);

    public static void Product(string path, ProductName name, ProductKind kind)
    {
        var info = Sound(path, kind);
        Require(info.Identity.Tic == name.Tic, path, $"its header has TICID {info.Identity.Tic?.ToString() ?? "blank"}, not {name.Tic}");
        Require(info.Identity.Sector == name.Sector, path, $"its header has SECTOR {info.Identity.Sector?.ToString() ?? "blank"}, not {name.Sector}");
        if (info.CadenceDays * TimeSpan.SecondsPerDay is { } seconds)
        {
            var cadence = seconds < 60 ? Cadence.TwentySecond : seconds < 160 ? Cadence.TwoMinute : Cadence.FullFrame;
            Require(cadence == name.Cadence, path, $"its cadence is {seconds:F0} s, not {name.Cadence.Word()}");
        }
    }

    public static void Cutout(string path, CutoutName name)
    {
        var identity = Sound(path, ProductKind.PixelFile).Identity;

        // Early versions of TESScut left SECTOR blank.
        Require((identity.Sector ?? name.Sector) == name.Sector, path, $"its header has SECTOR {identity.Sector}, not {name.Sector}");
        Require(
            identity.Position is { } position && SkyVector.Separation(position, name.Request.Position) < PositionTolerance,
            path,
            "its header is of another position on the sky");
    }

    public static void Prf(string path, TemplateName name)
    {
        RequireFits(path);
        Template.Read(path, name);
    }

    /// <summary>Enough of a download to tell what it is, or to hold the message that a server sent in its place.</summary>
    public static byte[] StartOf(string path)
    {
        using var file = File.OpenRead(path);
        var start = new byte[Math.Min(file.Length, 4096)];
        file.ReadExactly(start);
        return start;
    }

    private static ProductInfo Sound(string path, ProductKind kind)
    {
        RequireFits(path);
        FitsOpener.Read(path, reader =>
        {
            // What is merely odd is reported when the file is used.
            FitsOpener.VerifyRest(reader, path);
            return true;
        });
        var info = ProductProbe.Identify(path);
        Require(info.Kind == kind, path, kind == ProductKind.PixelFile ? "it is not a pixel file" : "it is not a light curve");
        return info;
    }

    /// <summary>An error page sent with status 200 is quoted, and is worth more retries than a damaged file.</summary>
    private static void RequireFits(string path)
    {
        var start = StartOf(path);
        if (!start.AsSpan().StartsWith("SIMPLE"u8))
        {
            throw JsonReplies.Unexpected(start, "a FITS file");
        }
    }

    private static void Require(bool condition, string path, string cause)
    {
        if (!condition)
        {
            throw new InputException(ProblemKind.WrongProduct, path, cause, "");
        }
    }
}
