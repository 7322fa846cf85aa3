using System.Text.Json;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.State;

/// <summary>Reads and writes the JSON files of the state folder, each of which starts with its format's version.</summary>
internal static class StateFile
{
    private const int Format = 1;

    public static void Write(string path, Action<Utf8JsonWriter> writeMembers) => AtomicFile.Write(path, stream =>
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        writeMembers(json);
        json.WriteEndObject();
    });

    /// <summary>Null if the file is missing, damaged or of another version: the work that it recorded is then done again.</summary>
    public static T? Read<T>(string path, Func<JsonElement, T> parse)
        where T : class
    {
        try
        {
            if (!File.Exists(path))
            {
                return null;
            }

            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            return document.RootElement.GetProperty("format").GetInt32() == Format ? parse(document.RootElement) : null;
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString() ?? throw new FormatException($"{name} is null.");

    public static List<T> Items<T>(this JsonElement json, string name, Func<JsonElement, T> parse)
    {
        var items = new List<T>();
        foreach (var item in json.GetProperty(name).EnumerateArray())
        {
            items.Add(parse(item));
        }

        return items;
    }
}
