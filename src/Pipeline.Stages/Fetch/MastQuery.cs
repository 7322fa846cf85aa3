using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>Asks one of MAST's search services, polling while it says EXECUTING and gathering every page.</summary>
internal static class MastQuery
{
    public const string Endpoint = "api/v0/invoke";

    private const int PageSize = 5000;

    /// <summary>A filter that passes rows whose column has one of some values.</summary>
    public static JsonObject OneOf(string column, params IEnumerable<string> values) =>
        new() { ["paramName"] = column, ["values"] = new JsonArray([.. values.Select(value => JsonValue.Create(value))]) };

    /// <summary>A filter on a floating-point column.</summary>
    public static JsonObject Between(string column, double least, double most) =>
        new() { ["paramName"] = column, ["values"] = new JsonArray(new JsonObject { ["min"] = least, ["max"] = most }) };

    /// <summary>Every row of the answer.</summary>
    public static Task<List<JsonElement>> QueryAsync(this ArchiveConnection connection, RequestSubject subject, string service, JsonObject parameters, CancellationToken cancellation)
    {
        var url = connection.MastUrl(Endpoint);
        var request = new JsonObject { ["service"] = service, ["format"] = "json", ["pagesize"] = PageSize, ["params"] = parameters };
        return connection.ObtainAsync(subject, url, connection.Options.QueryDeadline, token => AllPagesAsync(connection, url, request, token), cancellation);
    }

    private static async Task<List<JsonElement>> AllPagesAsync(ArchiveConnection connection, Uri url, JsonObject request, CancellationToken cancellation)
    {
        var rows = new List<JsonElement>();
        var mayRestart = connection.Options.Retries > 0;

        // MAST knows a running query by its cacheBreaker, which must therefore stay the same for every poll and page.
        request["cacheBreaker"] = Guid.NewGuid().ToString();
        for (var page = 1; ;)
        {
            request["page"] = page;
            var reply = await connection.SendAsync(url, message => Post(message, request), answer => ReadAsync(answer, page), cancellation);
            switch (reply.Text("status"))
            {
                case "COMPLETE":
                    rows.AddRange(reply.Rows("data"));
                    if (page >= (reply.Field("paging").Whole("pagesFiltered") ?? 0))
                    {
                        return rows;
                    }

                    page++;
                    continue;
                case "ERROR" when mayRestart:
                    // It may have been the database's own timeout, and under the old cacheBreaker MAST would only repeat itself.
                    request["cacheBreaker"] = Guid.NewGuid().ToString();
                    mayRestart = false;
                    page = 1;
                    rows.Clear();
                    break;
                case "ERROR":
                    throw new ArchiveFault($"the archive's search failed, saying {Excerpt.Of(reply.Text("msg"), 200)}", Retryability.Final);
            }

            await Task.Delay(connection.Options.RetryDelay, connection.Clock, cancellation);
        }
    }

    public static void Post(HttpRequestMessage message, JsonObject request)
    {
        message.Method = HttpMethod.Post;
        message.Content = new FormUrlEncodedContent([new("request", request.ToJsonString())]);
    }

    private static async Task<JsonElement> ReadAsync(ArchiveReply answer, int page)
    {
        var reply = await answer.ReadObjectAsync();
        answer.IsProvisional = reply.Text("status") == "EXECUTING";
        return reply.Text("status") switch
        {
            "EXECUTING" or "ERROR" => reply,
            "COMPLETE" when reply.Rows("data").Length > 0 && reply.Field("paging").Whole("page") is { } sent && sent != page =>
                throw new ArchiveFault($"the archive sent page {sent} of its answer in place of page {page}", Retryability.Passing),
            "COMPLETE" => reply,
            _ => throw new ArchiveFault($"the archive sent {Excerpt.Of(reply.GetRawText(), 120)} in place of a search result", Retryability.Passing),
        };
    }
}
