using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using Pipeline.Host.Cli;

namespace Pipeline.Host.Progress;

/// <summary>
/// Appends events to a file in the Compact Log Event Format: one JSON object a line. Starting a logging library would add a
/// twentieth to the run of one star. An event that cannot be written is dropped. Not thread-safe.
/// </summary>
internal sealed class EventLog(string path, TimeProvider clock) : IDisposable
{
    private readonly ArrayBufferWriter<byte> line = new();
    private FileStream? file;

    public void Information(string template, params object?[] values) => Write(null, null, template, values);

    public void Warning(string template, params object?[] values) => Write("Warning", null, template, values);

    public void Error(Exception? fault, string template, params object?[] values) => Write("Error", fault, template, values);

    public void Dispose() => file?.Dispose();

    private static void WriteMember(Utf8JsonWriter json, string name, object? value)
    {
        switch (value)
        {
            case int whole: json.WriteNumber(name, whole); break;
            case double real: json.WriteFinite(name, real); break;
            case IEnumerable<string> items: json.WriteStrings(name, items); break;
            default: json.WriteString(name, value?.ToString()); break;
        }
    }

    /// <summary>The template names each value in braces, in order.</summary>
    private void Write(string? level, Exception? fault, string template, object?[] values)
    {
        line.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("@t", clock.GetUtcNow().UtcDateTime.ToString("O", CultureInfo.InvariantCulture));
            json.WriteString("@mt", template);
            if (level is not null)
            {
                json.WriteString("@l", level);
            }

            if (fault is not null)
            {
                json.WriteString("@x", fault.ToString());
            }

            var parts = template.Split('{', '}');
            for (var i = 0; i < values.Length; i++)
            {
                WriteMember(json, parts[(2 * i) + 1], values[i]);
            }

            json.WriteEndObject();
        }

        line.Write("\n"u8);
        Append(line.WrittenSpan);
    }

    private void Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (file is null)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                file = new(path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);
            }

            file.Write(bytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The results matter more, and their own writing reports a full disk. The last of these is a limit on a file's size.
        }
    }
}
