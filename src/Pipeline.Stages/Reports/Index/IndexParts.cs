using System.Text.Json;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Index;

/// <summary>
/// Every row of a batch that is too large for the index, in a hundred scripts named by the last two digits of the TIC number. The index
/// loads one when such a number is searched for; a page opened from disk may load a script, but not data.
/// </summary>
/// <param name="folder">Where they go.</param>
/// <param name="writeRow">Writes the members of a row.</param>
internal sealed class IndexParts(string folder, Action<Utf8JsonWriter, IndexRow> writeRow) : IDisposable
{
    /// <summary>Their folder, from that of the shared script.</summary>
    public const string FolderName = "by-tic";

    private const int Count = 100;

    // A million rows are too many for memory, so they wait in files that vanish when they are closed.
    private readonly FileStream?[] waiting = new FileStream?[Count];

    public void Add(IndexRow row)
    {
        if (row.Identity.Tic is { Value: var tic })
        {
            var rows = waiting[tic % Count] ??= new(
                Path.Combine(Directory.CreateDirectory(folder).FullName, $".{tic % Count:D32}{AtomicFile.PartialSuffix}"),
                FileMode.Create,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16,
                FileOptions.DeleteOnClose);
            using var text = new MemoryStream();
            PageJson.Write(text, json => writeRow(json, row));
            text.WriteTo(rows);
            rows.Write(",\n"u8);
        }
    }

    /// <summary>Writes those that have rows, and deletes any others that an earlier index left.</summary>
    public void Finish()
    {
        for (var part = 0; part < Count; part++)
        {
            var path = Path.Combine(folder, $"{part:D2}.js");
            if (waiting[part] is { } rows)
            {
                AtomicFile.Write(path, stream =>
                {
                    stream.Write("receiveTargets([\n"u8);
                    rows.Position = 0;
                    rows.CopyTo(stream);
                    stream.Write("]);\n"u8);
                });
            }
            else if (File.Exists(path))
            {
                File.Delete(path);
            }
        }
    }

    public void Dispose() => Array.ForEach(waiting, rows => rows?.Dispose());
}
