using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>TIC or Gaia stars, indexed by declination. Immutable, so any number of threads may search it.</summary>
internal sealed class Catalog
{
    /// <summary>How far beyond a stamp's outer pixel centres a star still counts: as far as the mission's PRF reaches.</summary>
    public const double MarginPixels = 6.5;

    private readonly CatalogEntry[] entries;
    private readonly double[] sinDec;
    private readonly double fastestMotion;

    private Catalog(CatalogEntry[] entries)
    {
        this.entries = entries;
        sinDec = [.. entries.Select(entry => entry.Place.Z)];
        fastestMotion = entries.Max(entry => entry.Motion.Length);
        Array.Sort(sinDec, this.entries);
    }

    /// <summary>Every row, artefacts and duplicates included.</summary>
    public IReadOnlyList<CatalogEntry> Entries => entries;

    /// <summary>Reads a CSV, ECSV or FITS table or a VOTable, gzipped or not.</summary>
    /// <exception cref="InputException">It cannot be read, is ambiguous, or holds no star.</exception>
    public static Catalog Read(string path)
    {
        var entries = TableFile.Read(path, [PositionColumns.Layout], CatalogRows.Read) ?? throw new InputException(
            ProblemKind.Malformed, path, "it has no table with the columns ra and dec", "Export TIC or Gaia rows as a VOTable, a FITS table, or CSV with its header.");
        return entries.Count > 0 ? new([.. entries]) : throw new InputException(ProblemKind.Malformed, path, "it has a header but no stars", "Check the query that made it.");
    }

    /// <summary>The stars of several; null if there are none.</summary>
    public static Catalog? Join(IEnumerable<Catalog> parts) => parts.SelectMany(part => part.entries).ToArray() is [_, ..] all ? new(all) : null;

    /// <summary>
    /// The stars on or just off a file's stamp at the time of its observation, brightest first, the target among them.
    /// Artefacts and duplicates are left out, unless one is the target itself.
    /// </summary>
    /// <exception cref="InputException">The file has no WCS or no times.</exception>
    public IReadOnlyList<CatalogStar> Near(PixelFile file)
    {
        var field = StampField.Of(file);
        var found = Within(field).ToList();
        var target = found.Find(entry => entry.Tic is not null && entry.Tic == file.Identity.Tic);
        var stars = new List<CatalogStar>();
        foreach (var entry in found.OrderBy(entry => entry.TessMagnitude ?? double.MaxValue).ThenBy(entry => entry.Name, StringComparer.Ordinal))
        {
            var isTargetAgain = entry.Tic is not null && entry.Tic == target?.DuplicateOf;
            var star = new CatalogStar(entry.Name, entry.Tic, entry.At(field.JulianYear).ToPosition(), entry.TessMagnitude);
            if ((ReferenceEquals(entry, target) || !(entry.IsSpurious || isTargetAgain)) && Reaches(file.Projection!.ToStamp(star.Position), file.Cube.Shape))
            {
                stars.Add(star);
            }
        }

        // Overlapping searches repeat rows. A name alone does not show it, since a spreadsheet rounds Gaia's to 15 digits.
        return [.. stars.GroupBy(star => star.Name).SelectMany(namesakes => namesakes.Where(star => ReferenceEquals(star, namesakes.First(other => Coincide(star, other)))))];
    }

    private IEnumerable<CatalogEntry> Within(StampField field)
    {
        var reach = field.RadiusRadians + (fastestMotion * Math.Abs(field.JulianYear - CatalogEntry.Epoch));
        var first = Array.BinarySearch(sinDec, field.Centre.Z - reach);
        for (var i = first < 0 ? ~first : first; i < entries.Length && sinDec[i] <= field.Centre.Z + reach; i++)
        {
            if (entries[i].At(field.JulianYear).DistanceTo(field.Centre) <= field.RadiusRadians)
            {
                yield return entries[i];
            }
        }
    }

    private static bool Reaches(StampPosition star, StampShape stamp) =>
        Math.Abs(star.X - stamp.Centre.X) <= stamp.Centre.X + MarginPixels && Math.Abs(star.Y - stamp.Centre.Y) <= stamp.Centre.Y + MarginPixels;

    private static bool Coincide(CatalogStar one, CatalogStar other) =>
        SkyVector.Separation(one.Position, other.Position) < double.DegreesToRadians(0.5 / 3600);
}
