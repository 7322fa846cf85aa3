using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Fields;

namespace Pipeline.Host.Pages;

/// <summary>Makes the fields' pages from their records and their stars' light curves. The caller holds the lock on the folder's tables.</summary>
internal static class FieldPages
{
    /// <summary>Brings the pages up to date, and touches none that is. A field without a stored image or without stars gets none.</summary>
    public static List<FieldLink> Update(OutputFolder folder, IEnumerable<TargetName> fields) =>
        [.. fields.Select(field => Update(folder, field)).OfType<FieldLink>()];

    private static FieldLink? Update(OutputFolder folder, TargetName name)
    {
        var store = new RecordStore(folder);
        if (FieldPicture.Read(folder, name) is not { } picture || store.Read(name) is not { Failure: null, Field.Stars: { } entries } field)
        {
            return null;
        }

        // A star from before the pixels changed has other times, and may not even be on this image.
        var up = ReportWriter.UpFrom(name.Page);
        var stars = entries.OrderBy(entry => entry.Identity["tess_mag"] is double magnitude ? magnitude : double.MaxValue)
            .ThenBy(entry => entry.Stem, StringComparer.Ordinal)
            .Select(entry => new { Entry = entry, Record = store.Read(entry.Name) })
            .Where(star => star.Entry.Wanted || (star.Record is not null && star.Record.Input == field.Input))
            .Select(star => Describe(folder, star.Entry, star.Record, up)).ToList();
        if (stars.Count == 0)
        {
            return null;
        }

        var (path, input) = (folder.PathOf(name.Page), Path.GetFileName(field.Source));
        var sources = stars.Select(star => $"{star.Star.Target} {star.Star.Problem} {star.Star.Page} {star.Curve?.Hash}");
        var stamp = new PageStamp("field", string.Join('\n', sources.Append(input)));
        if (!stamp.IsOn(path))
        {
            var overview = new FieldOverview(input, SummaryIdentity.Of(field.Summary), new(picture.Width, picture.Height), picture.Rates);
            CurvePreview? sibling = null;
            var shown = stars.ConvertAll(star => star.Curve is null ? star.Star : WithCurve(star.Star, folder.PathOf(star.Curve.Name)));
            AtomicFile.Write(path, stream =>
            {
                FieldPage.Write(stream, overview, shown, $"{up}{OutputFolder.ReportsName}/", up + Path.GetFileName(folder.Index));
                stamp.AppendTo(stream);
            });

            ShownStar WithCurve(ShownStar star, string file)
            {
                try
                {
                    var curve = CurveExtract.Read(file);
                    return star with { Curve = sibling = new(curve, stars.Count, sibling), Warnings = curve.Warnings };
                }
                catch (InputException error)
                {
                    return star with { Problem = error.Message, LightCurve = null };
                }
            }
        }

        return new(name.Tag is null ? input : $"{input} ({name.Tag})", stars.Count, name.Page);
    }

    private static Described Describe(OutputFolder folder, FieldEntry entry, TargetRecord? record, string up)
    {
        var star = new ShownStar(entry.Name.ToString(), entry.Label, new(entry.X, entry.Y), entry.Identity.Number("tess_mag"));
        if (record is not { Failure: null, Outputs: [var curve, ..] } || curve.Recheck(folder, readAlways: false) is null)
        {
            return new(star with { Problem = IndexRowBuilder.Problem(record?.Failure, record is null ? TargetStatus.Pending : TargetStatus.Damaged) }, null);
        }

        var page = record.HasPage(folder) ? up + record.Name.Page : null;
        return new(star with { LightCurve = up + curve.Name, Page = page, IsVariable = record.Summary["variable"] is true }, curve);
    }

    /// <summary>A star, and its light curve if that is sound.</summary>
    private sealed record Described(ShownStar Star, FileStamp? Curve);
}
