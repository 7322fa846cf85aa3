using System.Text.Json;
using Pipeline.Host.Cli;

namespace Pipeline.Host.State;

/// <summary>The targets' records: one file each, replaced whole, so that any number of machines can write at once.</summary>
internal sealed class RecordStore(OutputFolder folder)
{
    public TargetRecord? Read(TargetName name) => StateFile.Read(PathOf(name), Parse);

    /// <summary>Every record in the order of their names, read one at a time; null for one that is damaged.</summary>
    public IEnumerable<TargetRecord?> ReadAll()
    {
        var paths = Directory.Exists(folder.Records) ? Directory.GetFiles(folder.Records, "*.json") : [];
        Array.Sort(paths, StringComparer.Ordinal);
        return paths.Select(path => StateFile.Read(path, Parse) is { } record && PathOf(record.Name) == path ? record : null);
    }

    public void Delete(TargetName name) => File.Delete(PathOf(name));

    public void Write(TargetRecord record) => StateFile.Write(PathOf(record.Name), json =>
    {
        json.WriteString("stem", record.Name.Stem);
        json.WriteString("tag", record.Name.Tag);
        json.WriteString("source", record.Source);
        json.WriteString("recipe", record.Recipe);
        WriteOptional(json, "input", record.Input);
        WriteOptional(json, "reference", record.Reference);
        json.WriteObjects("templates", record.Templates, template =>
        {
            json.WriteString("name", template.Name);
            json.WriteString("hash", template.Hash);
        });
        json.WriteObjects("outputs", record.Outputs, output => output.WriteMembers(json));
        if (record.Awaited.Count > 0)
        {
            json.WriteStrings("awaited", record.Awaited);
        }

        if (record.Failure is { } failure)
        {
            json.WriteObject("failure", () =>
            {
                json.WriteString("kind", failure.Kind);
                json.WriteString("message", failure.Message);
            });
        }

        json.WriteObject("summary", () => record.Summary.WriteMembers(json));
        json.WriteObjects("scatter", record.Scatter, row => row.WriteMembers(json));
    });

    private static TargetRecord Parse(JsonElement json) => new()
    {
        Name = new(json.Text("stem"), json.GetProperty("tag").GetString()),
        Source = json.Text("source"),
        Recipe = json.Text("recipe"),
        Input = json.TryGetProperty("input", out var input) ? FileStamp.Read(input) : null,
        Reference = json.TryGetProperty("reference", out var reference) ? FileStamp.Read(reference) : null,
        Templates = json.Items("templates", template => new TemplateStamp(template.Text("name"), template.Text("hash"))),
        Outputs = json.Items("outputs", FileStamp.Read),
        Awaited = json.TryGetProperty("awaited", out _) ? json.Items("awaited", name => name.GetString() ?? "") : [],
        Failure = json.TryGetProperty("failure", out var failure) ? new(failure.Text("kind"), failure.Text("message")) : null,
        Summary = Row.Read(json.GetProperty("summary")),
        Scatter = json.Items("scatter", Row.Read),
    };

    private static void WriteOptional(Utf8JsonWriter json, string name, FileStamp? stamp)
    {
        if (stamp is not null)
        {
            json.WriteObject(name, () => stamp.WriteMembers(json));
        }
    }

    private string PathOf(TargetName name) => Path.Combine(folder.Records, $"{name.Key}.json");
}
