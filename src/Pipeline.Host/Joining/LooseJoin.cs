using Pipeline.Host.State;
using Pipeline.Stages.Reports.Joined;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Joining;

/// <summary>Joins light curves that were gathered without their runs' records. No record shows that earlier joined files are current, so they are made again.</summary>
internal static class LooseJoin
{
    /// <param name="folder">Where the light curves are.</param>
    /// <param name="targets">Their records, made from the files; each one's source is its light curve's path from the folder.</param>
    /// <param name="folds">Ephemerides for the pages to fold on.</param>
    /// <returns>The stars that were joined.</returns>
    public static List<JoinedEntry> Write(OutputFolder folder, IEnumerable<ScannedTarget> targets, IReadOnlyList<TransitMask> folds)
    {
        List<JoinedEntry> joined = [];
        var records = targets.Where(target => target.Status == TargetStatus.Ok).ToDictionary(target => target.Record.Name, target => target.Record);
        foreach (var (name, members) in StarGrouping.Of(records.Values.Select(GroupingKey.Of)))
        {
            var star = new StarGroup(name, members.ConvertAll(member => ResultOf(folder, records[member])));
            var curve = StarFiles.Join(folder, star);
            if (curve.Rows.Count > 0)
            {
                var files = StarFiles.Wanted(star).Union(star.Name.Files.Where(file => File.Exists(folder.PathOf(file)))).ToList();
                files.ForEach(file => StarFiles.Write(folder, star, file, curve, folds));
                joined.Add(new(curve.Title, curve.Sectors, files.Contains(star.Name.Page) ? star.Name.Page : null));
            }
        }

        return joined;
    }

    private static StarResult ResultOf(OutputFolder folder, TargetRecord record)
    {
        var plain = TargetName.Unpacked(record.Source).ToString();
        string[] files = [record.Source, Path.ChangeExtension(plain, ".csv"), Path.ChangeExtension(plain, ".parquet"), record.Name.Page];
        return StarResult.Of(record with { Outputs = [.. files.Where(file => File.Exists(folder.PathOf(file))).Select(file => new FileStamp(file, 0, 0, ""))] });
    }
}
