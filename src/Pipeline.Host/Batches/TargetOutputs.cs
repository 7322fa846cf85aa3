using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Batches;

/// <summary>Writes a target's files, and takes away those that are no longer current.</summary>
internal static class TargetOutputs
{
    /// <summary>Ends the name of a light curve whose target has since failed. It may be the only copy, so it is kept.</summary>
    public const string StaleSuffix = ".stale";

    /// <summary>The files that a request wants and a record does not have.</summary>
    public static List<string> Lacking(BatchRequest request, TargetRecord record)
    {
        var name = record.Name;
        List<string> wanted = [request.LightCurveOf(name)];
        AddIf(request.Options.Formats.HasFlag(ExtraFormats.Csv), name.Csv);
        AddIf(request.Options.Formats.HasFlag(ExtraFormats.Parquet), name.Parquet);
        AddIf(request.Reports is not null && !request.IndexOnly, name.Page);
        wanted.RemoveAll(file => record.Outputs.Any(output => output.Name == file));
        return wanted;

        void AddIf(bool condition, string file) => wanted.AddRange(condition ? [file] : []);
    }

    /// <summary>Writes the files that a record lacks, and returns the record with them.</summary>
    public static TargetRecord Complete(BatchRequest request, TargetRecord record, TargetResult result)
    {
        var outputs = record.Outputs.ToList();
        foreach (var file in Lacking(request, record))
        {
            var path = request.Folder.PathOf(file);
            if (file == record.Name.Fits)
            {
                LightCurveFile.Write(path, result);
            }
            else if (file == record.Name.CompactFits)
            {
                LightCurveFile.WriteCompact(path, result);
            }
            else if (file == record.Name.Page)
            {
                request.Reports!.WritePage(request.Folder, record.Name, request.LightCurveOf(record.Name), result);
            }
            else if (file == record.Name.Csv)
            {
                LightCurveCsv.Write(path, result);
            }
            else
            {
                LightCurveParquet.Write(path, result);
            }

            outputs.Add(FileStamp.OfOutput(request.Folder, file));
        }

        return record with { Outputs = outputs };
    }

    /// <summary>Renames an earlier light curve as stale, and deletes what was made from it.</summary>
    public static void Retire(OutputFolder folder, TargetName name)
    {
        foreach (var path in Array.FindAll(Array.ConvertAll(name.Files, folder.PathOf), File.Exists))
        {
            if (path == folder.PathOf(name.Fits) || path == folder.PathOf(name.CompactFits))
            {
                SharedFile.Change(path, () => File.Move(path, path + StaleSuffix, overwrite: true));
            }
            else
            {
                SharedFile.Delete(path);
            }
        }
    }

    /// <summary>Deletes the stale light curve, once there is a current one.</summary>
    public static void DropStale(OutputFolder folder, TargetName name)
    {
        foreach (var path in new[] { name.Fits, name.CompactFits }.Select(curve => folder.PathOf(curve + StaleSuffix)).Where(File.Exists))
        {
            SharedFile.DeleteIfFree(path);
        }
    }
}
