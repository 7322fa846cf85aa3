using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Pipeline.Host.Cli;

/// <summary>Writes the results of <c>--json</c>. Keys are snake_case, and a number that is not finite is null.</summary>
internal static class JsonOutput
{
    /// <summary>Writes one indented object, whose members <paramref name="writeMembers"/> supplies.</summary>
    public static void Write(TextWriter output, Action<Utf8JsonWriter> writeMembers)
    {
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(new TextSink(output), options))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        output.WriteLine();
    }

    // Passes the text on a buffer at a time, so that a long document is never held whole.
    private sealed class TextSink(TextWriter output) : IBufferWriter<byte>
    {
        private byte[] buffer = new byte[16 * 1024];

        // The writer only ever commits whole tokens, so no character is split between two calls.
        public void Advance(int count) => output.Write(Encoding.UTF8.GetString(buffer, 0, count));

        public Memory<byte> GetMemory(int sizeHint = 0) => buffer.Length >= sizeHint ? buffer : buffer = new byte[sizeHint];

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
