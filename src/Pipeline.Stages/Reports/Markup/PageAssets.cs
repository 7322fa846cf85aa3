using System.IO.Hashing;
using System.Text;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Reports.Markup;

/// <summary>The one script and the one style sheet that all pages share, joined from the files of the Assets folder.</summary>
internal static class PageAssets
{
    // These need no browser. The scripts share one scope, and each uses only those before it.
    private static readonly string[] FigureScripts = ["numbers.js", "series.js", "thinning.js", "binning.js", "panels.js", "svg.js"];

    private static readonly string[] PageScripts =
    [
        "dom.js", "chart.js", "time-view.js", "noise-view.js", "fold-view.js", "stamp-view.js", "difference-view.js", "joined-view.js",
        "field-view.js", "batch-verdict.js", "batch-plot.js", "batch-table.js", "start.js",
    ];

    public static byte[] Script { get; } =
        [.. "/*! uPlot\n"u8, .. Join("uPlot.LICENSE.txt"), .. "*/\n"u8, .. Join("uPlot.iife.min.js"), .. "\n'use strict';\n"u8, .. Join(FigureScripts), .. Join(PageScripts)];

    public static byte[] Style { get; } = Join("uPlot.min.css", "report.css");

    /// <summary>The two files' name, less the extension. It follows their contents, so a page of an earlier release keeps its own.</summary>
    public static string Name { get; } = $"jointphot-{(uint)(XxHash3.HashToUInt64(Script) ^ XxHash3.HashToUInt64(Style)):x8}";

    /// <summary>The part of the script that draws figures without a browser.</summary>
    public static string FigureScript => Encoding.UTF8.GetString(Join(FigureScripts));

    /// <summary>Puts the two files in a folder, unless they are there and whole.</summary>
    public static void WriteTo(string folder)
    {
        Write(Path.Combine(folder, $"{Name}.js"), Script);
        Write(Path.Combine(folder, $"{Name}.css"), Style);
    }

    private static void Write(string path, byte[] contents)
    {
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(contents))
        {
            AtomicFile.Write(path, stream => stream.Write(contents));
        }
    }

    private static byte[] Join(params string[] names)
    {
        using var joined = new MemoryStream();
        foreach (var name in names)
        {
            using var part = typeof(PageAssets).Assembly.GetManifestResourceStream($"Reports/{name}")!;
            part.CopyTo(joined);
        }

        return joined.ToArray();
    }
}
