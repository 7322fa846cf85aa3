using System.Runtime.InteropServices;
using System.Text.Json;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>Writes a page's data. Long series are little-endian binary in base 64, which is several times smaller and quicker than digits.</summary>
internal static class PageJson
{
    // Keeps the writer's buffer off the large object heap.
    private const int ChunkBytes = 48 * 1024;

    /// <summary>Writes one object. The default encoder escapes '&lt;', so no text can end the script element that holds it.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> writeMembers)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
    }

    public static void WriteText(this Utf8JsonWriter json, string name, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            json.WriteString(name, Readable.Text(text));
        }
    }

    /// <summary>Writes a number to seven digits, or nothing if it is not finite.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string name, double value)
    {
        if (float.IsFinite((float)value))
        {
            json.WriteNumber(name, (float)value);
        }
    }

    /// <summary>Writes some rows of a series, multiplied by a factor, in single precision.</summary>
    public static void WriteSingles(this Utf8JsonWriter json, string name, ReadOnlySpan<double> series, ReadOnlySpan<int> rows, double scale = 1)
    {
        using var scratch = new Scratch<float>(rows.Length);
        var singles = scratch.Span;
        for (var i = 0; i < singles.Length; i++)
        {
            singles[i] = (float)(scale * series[rows[i]]);
        }

        json.WriteBytes(name, MemoryMarshal.AsBytes(singles));
    }

    public static void WriteBytes(this Utf8JsonWriter json, string name, ReadOnlySpan<byte> bytes)
    {
        json.WritePropertyName(name);
        for (; bytes.Length > ChunkBytes; bytes = bytes[ChunkBytes..])
        {
            json.WriteBase64StringSegment(bytes[..ChunkBytes], isFinalSegment: false);
            json.Flush();
        }

        json.WriteBase64StringSegment(bytes, isFinalSegment: true);
        json.FlushIfFull();
    }

    /// <summary>Passes what has been written on to the stream, once there is enough of it.</summary>
    public static void FlushIfFull(this Utf8JsonWriter json)
    {
        if (json.BytesPending > ChunkBytes / 4)
        {
            json.Flush();
        }
    }

    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
            json.FlushIfFull();
        }

        json.WriteEndArray();
    }
}
