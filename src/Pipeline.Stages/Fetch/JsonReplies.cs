using System.Text;
using System.Text.Json;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>Reads MAST's JSON, in which a number may come as text, text as a number, and any field may be null or missing.</summary>
internal static class JsonReplies
{
    private const int MaxBytes = 64 << 20;

    /// <summary>The body as an object. Anything else, such as a maintenance page sent with status 200, is a transient fault.</summary>
    public static async Task<JsonElement> ReadObjectAsync(this ArchiveReply reply)
    {
        using var body = new MemoryStream();
        await reply.CopyToAsync(body, MaxBytes);
        var bytes = body.GetBuffer().AsMemory(0, (int)body.Length);
        return ParseObject(bytes) ?? throw Unexpected(bytes.Span, "JSON");
    }

    /// <summary>Null unless the bytes are a JSON object.</summary>
    public static JsonElement? ParseObject(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            // Decoding first replaces invalid UTF-8, which the parser would let through and then throw on when a field is read.
            using var document = JsonDocument.Parse(Encoding.UTF8.GetString(bytes.Span).TrimStart('\uFEFF'));
            return document.RootElement.ValueKind == JsonValueKind.Object ? document.RootElement.Clone() : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>A transient fault that quotes the start of a body of the wrong sort.</summary>
    public static ArchiveFault Unexpected(ReadOnlySpan<byte> body, string expected) => new(
        $"the archive sent {(body.IsEmpty ? "nothing" : Excerpt.Of(Encoding.UTF8.GetString(body[..Math.Min(body.Length, 400)]), 120))} in place of {expected}", Retryability.Passing);

    /// <summary>A field, or an undefined element if there is none.</summary>
    public static JsonElement Field(this JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var field) ? field : default;

    /// <summary>A text or number field as text; empty otherwise.</summary>
    public static string Text(this JsonElement parent, string name) => parent.Field(name) switch
    {
        { ValueKind: JsonValueKind.String } text => text.GetString()!,
        { ValueKind: JsonValueKind.Number } number => number.GetRawText(),
        _ => "",
    };

    public static long? Whole(this JsonElement parent, string name) => PlainNumber.Digits(parent.Text(name));

    public static double? Number(this JsonElement parent, string name) => PlainNumber.Real(parent.Text(name));

    /// <summary>Two fields in degrees; null unless they are a position on the sky.</summary>
    public static SkyPosition? Position(this JsonElement parent, string ra, string dec) =>
        parent.Number(ra) is >= 0 and <= 360 and var east && parent.Number(dec) is >= -90 and <= 90 and var north ? new(east, north) : null;

    /// <summary>An array field, whose absence is a transient fault and never "no data".</summary>
    public static JsonElement[] Rows(this JsonElement parent, string name) => parent.Field(name) is { ValueKind: JsonValueKind.Array } rows
        ? [.. rows.EnumerateArray()]
        : throw Unexpected(Encoding.UTF8.GetBytes(parent.GetRawText()), "a table");
}
