using System.Globalization;
using System.Text.RegularExpressions;
using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>A patch of the full frames that a user asks TESScut for.</summary>
internal sealed record CutoutRequest(SkyPosition Position, StampShape Shape)
{
    /// <summary>In degrees, to the 4 milliarcseconds that a name keeps.</summary>
    public string Ra => Position.RaDegrees.ToString("F6", CultureInfo.InvariantCulture);

    public string Dec => Position.DecDegrees.ToString("F6", CultureInfo.InvariantCulture);

    /// <summary>Whether the two differ by no more than the rounding in a name.</summary>
    public bool IsSameAs(CutoutRequest other) => Shape == other.Shape
        && Math.Max(Math.Abs(Position.RaDegrees - other.Position.RaDegrees), Math.Abs(Position.DecDegrees - other.Position.DecDegrees)) < 0.6e-6;

    /// <summary>The part of a file name that stands for this request.</summary>
    public override string ToString() => $"{Ra}_{Dec}_{Shape.Width}x{Shape.Height}";
}

/// <summary>One cutout. Its name is in TESScut's style, but is made here and never taken from the server.</summary>
internal sealed partial record CutoutName(CutoutRequest Request, Sector Sector, Detector Detector) : IArchiveFile
{
    /// <summary>The name under which it was found in the cache, where a user may have put it as astrocut spells it; else null.</summary>
    private string? FoundAs { get; init; }

    public string PixelFile => FoundAs ?? $"tess-s{Sector.Number:D4}-{Detector.Camera}-{Detector.Ccd}_{Request}_astrocut.fits";

    /// <summary>Reads what <see cref="PixelFile"/> gives, and astrocut's names since its version 1.2; null for any other text.</summary>
    public static CutoutName? Parse(string fileName)
    {
        var parts = Pattern().Match(fileName).Groups;
        var name = parts[0].Success ? new CutoutName(new(new(Real(4), Real(5)), new(Whole(6), Whole(7))), new(Whole(1)), new(Whole(2), Whole(3))) : null;
        return name is null || name.PixelFile == fileName ? name : name with { FoundAs = fileName };

        double Real(int part) => double.Parse(parts[part].ValueSpan, CultureInfo.InvariantCulture);
        int Whole(int part) => (int)Real(part);
    }

    public SuppliedFacts AddTo(SuppliedFacts facts) => facts with { Sector = Sector, Detector = Detector };

    [GeneratedRegex(@"\Atess-s([0-9]{4})-([1-4])-([1-4])_([0-9]{1,3}\.[0-9]{6,7})_(-?[0-9]{1,2}\.[0-9]{6,7})"
        + @"_([1-9][0-9]{0,3})(?:x|-x-)([1-9][0-9]{0,3})_astrocut\.fits\z")]
    private static partial Regex Pattern();
}
