using System.Text;
using System.Text.Json;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>What is common to every page: its head, its data as JSON and its script.</summary>
internal static class PageFrame
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="title">For the browser's tab.</param>
    /// <param name="assets">The link to the folder of <see cref="PageAssets"/>, with its final slash; null to hold them in the page.</param>
    /// <param name="body">The page's text.</param>
    /// <param name="writeData">Writes the members of the object that the script draws from.</param>
    public static void Write(Stream stream, string title, string? assets, Html body, Action<Utf8JsonWriter> writeData)
    {
        var head = new Html();
        head.Add($"<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        head.Add($"<meta http-equiv=\"Content-Security-Policy\" content=\"{Policy(assets is null)}\">\n<title>{title}</title>\n<link rel=\"icon\" href=\"data:,\">");
        if (assets is not null)
        {
            head.Add($"<link rel=\"stylesheet\" href=\"{assets}{PageAssets.Name}.css\">\n<script defer src=\"{assets}{PageAssets.Name}.js\"></script>");
        }

        stream.Write(Encoding.UTF8.GetBytes(head.ToString()));
        if (assets is null)
        {
            stream.Write([.. "<style>"u8, .. PageAssets.Style, .. "</style>\n"u8]);
        }

        stream.Write("</head>\n<body>\n<p id=\"undrawn\">The plots need JavaScript, and the jointphot-*.js and .css files of the reports folder. "u8);
        stream.Write("<code>jointphot report</code> restores those, and its <code>--html</code> makes a page that needs neither file.</p>\n"u8);
        stream.Write(Encoding.UTF8.GetBytes(body.ToString()));
        stream.Write("<script type=\"application/json\" id=\"data\">"u8);
        PageJson.Write(stream, writeData);
        stream.Write("</script>\n"u8);
        if (assets is null)
        {
            stream.Write([.. "<script>"u8, .. PageAssets.Script, .. "</script>\n"u8]);
        }

        stream.Write("</body>\n</html>\n"u8);
    }

    // The browser itself then refuses any request, and any script that is written into the page's text.
    private static string Policy(bool selfContained) =>
        $"default-src 'none'; img-src data:; style-src 'self' file: 'unsafe-inline'; script-src {(selfContained ? ScriptHash() : "'self' file:")}";

    private static string ScriptHash() => $"'sha256-{Convert.ToBase64String(Sha256.Hash(PageAssets.Script))}'";
}
