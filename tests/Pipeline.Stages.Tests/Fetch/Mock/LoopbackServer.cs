using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using System.Web;

namespace Pipeline.Stages.Tests.Fetch.Mock;

/// <summary>A request as the server saw it.</summary>
internal sealed record MockRequest(string Target, NameValueCollection Headers, string Body)
{
    public string Path => Target.Split('?')[0];

    public NameValueCollection Query => HttpUtility.ParseQueryString(Target[Path.Length..]);

    /// <summary>The JSON of a search; null for any other request.</summary>
    public JsonNode? Search => HttpUtility.ParseQueryString(Body)["request"] is { } json ? JsonNode.Parse(json) : null;

    /// <summary>Whether it is a search of a service whose name has these letters in it.</summary>
    public bool Asks(string service) => ((string?)Search?["service"])?.Contains(service, StringComparison.Ordinal) == true;

    public bool IsFor(string ending) => Target.EndsWith(ending, StringComparison.Ordinal);
}

/// <summary>A reply, and how to spoil it.</summary>
internal sealed record MockReply(byte[] Body, int Status = 200)
{
    public string[] Headers { get; init; } = [];

    /// <summary>How much of the body is sent; null for all.</summary>
    public int? StopAfter { get; init; }

    /// <summary>Whether the connection is then left open and silent, and not closed.</summary>
    public bool Stall { get; init; }

    /// <summary>Without Content-Length a cut body looks whole.</summary>
    public bool DeclareLength { get; init; } = true;

    public static MockReply Text(string text, int status = 200) => new(Encoding.UTF8.GetBytes(text), status);
}

/// <summary>An HTTP server on a free loopback port. It works on bare sockets so that it can misbehave.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();
    private readonly Func<MockRequest, MockReply> answer;

    public LoopbackServer(Func<MockRequest, MockReply> answer)
    {
        this.answer = answer;
        listener.Start();
        Url = $"http://{listener.LocalEndpoint}/";
        _ = Task.Run(AcceptAsync);
    }

    public string Url { get; }

    public ConcurrentQueue<MockRequest> Requests { get; } = new();

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (!stop.IsCancellationRequested)
        {
            var client = await listener.AcceptTcpClientAsync(stop.Token);

            // A thread of its own, since a test may hold a reply back by blocking.
            new Thread(() => Serve(client)) { IsBackground = true }.Start();
        }
    }

    private void Serve(TcpClient client)
    {
        using (client)
        {
            try
            {
                var stream = client.GetStream();
                if (Read(new StreamReader(stream, Encoding.Latin1)) is { } request)
                {
                    Requests.Enqueue(request);
                    Write(stream, answer(request));
                }
            }
            catch (IOException)
            {
                // The client hung up, as it does when it gives up on a reply.
            }
        }
    }

    private static MockRequest? Read(StreamReader reader)
    {
        if (reader.ReadLine()?.Split(' ') is not [_, var target, _])
        {
            return null;
        }

        var headers = new NameValueCollection();
        while (reader.ReadLine()?.Split(": ", 2) is [var name, var value])
        {
            headers[name] = value;
        }

        var body = new char[int.Parse(headers["Content-Length"] ?? "0", CultureInfo.InvariantCulture)];
        return reader.ReadBlock(body) == body.Length ? new(target, headers, new string(body)) : null;
    }

    private void Write(NetworkStream stream, MockReply reply)
    {
        string[] length = reply.DeclareLength ? [$"Content-Length: {reply.Body.Length}"] : [];
        stream.Write(Encoding.Latin1.GetBytes(string.Join("\r\n", [$"HTTP/1.1 {reply.Status} Mock", "Connection: close", .. length, .. reply.Headers, "", ""])));
        stream.Write(reply.Body, 0, reply.StopAfter ?? reply.Body.Length);
        if (reply.Stall)
        {
            stop.Token.WaitHandle.WaitOne();
        }
    }
}
