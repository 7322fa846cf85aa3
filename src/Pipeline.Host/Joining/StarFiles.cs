using Pipeline.Host.State;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Joined;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Joining;

/// <summary>
/// Makes one star's joined files. It gets each format that any of its results has, and a page if any of them has one, so
/// <c>merge</c> need not be told what the run was asked for.
/// </summary>
internal static class StarFiles
{
    public static List<string> Wanted(StarGroup star)
    {
        List<string?> files =
        [
            star.Name.Fits,
            star.Members.Exists(member => member.HasCsv) ? star.Name.Csv : null,
            star.Members.Exists(member => member.HasParquet) ? star.Name.Parquet : null,
            star.Members.Exists(member => member.PageHash is not null) ? star.Name.Page : null,
        ];
        return [.. files.OfType<string>()];
    }

    /// <summary>Reads the members' light curves and joins them.</summary>
    public static JoinedCurve Join(OutputFolder folder, StarGroup star)
    {
        var paths = star.Members.ToDictionary(member => member.Source.Name, member => member.LightCurve.Name);
        return SectorJoiner.Join(star.Members.Select(member => member.Source), source => LightCurveFile.Read(folder.PathOf(paths[source.Name])));
    }

    /// <summary>Writes one of the <see cref="Wanted"/> files.</summary>
    public static void Write(OutputFolder folder, StarGroup star, string file, JoinedCurve curve, IReadOnlyList<TransitMask> folds)
    {
        var path = folder.PathOf(file);
        if (file == star.Name.Fits)
        {
            JoinedFiles.WriteFits(path, curve);
        }
        else if (file == star.Name.Csv)
        {
            JoinedFiles.WriteCsv(path, curve);
        }
        else if (file == star.Name.Parquet)
        {
            JoinedFiles.WriteParquet(path, curve);
        }
        else
        {
            var up = star.Name.Folder is null ? "../../" : "../../../";
            var pages = star.Members.Where(member => member.PageHash is not null).ToDictionary(member => member.Source.Name, member => up + member.Name.Page);
            var links = new JoinedLinks($"{up}{OutputFolder.ReportsName}/", up + Path.GetFileName(folder.Index), up + star.Name.Fits, pages);
            AtomicFile.Write(path, stream => JoinedPage.Write(stream, curve, links, folds));
        }
    }
}
