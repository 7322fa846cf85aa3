using System.Numerics;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The cadences' flags in words, with the number of cadences that have each.</summary>
internal static class FlagSection
{
    // Both lists are in the order of the bits. A test checks the first against FitFlags.
    private static readonly string[] Ours =
    [
        "Left out: the mission's quality flags",
        "Left out: no valid time",
        "Left out: an empty frame",
        "No flux: the fit failed",
        "Some pixels were missing",
        "A cosmic ray or hot pixel was left out of the fit",
        "Scattered light: the sky is far above its usual value",
        "Poor fit: the model describes the frame much worse than the others",
        "The star is saturated",
        "In a masked transit, so left out of the trend",
        "No trend, so no detrended flux",
        "The correction of systematics is large or uncertain",
        "A source in the stamp is in outburst",
    ];

    private static readonly string[] Missions =
    [
        "Attitude tweak", "Safe mode", "Coarse pointing", "Earth pointing", "Argabrightening", "Momentum dump", "Cosmic ray in the aperture", "Manual exclusion",
        "Discontinuity corrected", "Impulsive outlier", "Cosmic ray in collateral pixels", "Stray light", "Scattered light", "Left out of the planet search",
        "Bad calibration", "Too few targets for error correction",
    ];

    public static void Write(Html html, TargetResult result)
    {
        var ours = new int[32];
        var missions = new int[32];
        var flags = result.Flags.Span;
        var quality = result.Quality.Span;
        for (var row = 0; row < flags.Length; row++)
        {
            CountBits(ours, (uint)flags[row]);
            CountBits(missions, (uint)quality[row]);
        }

        html.Add($"<section id=\"flags\"><h2>Flags</h2><p>Cadences used: {Readable.Fixed(result.Counts.Used)} of {Readable.Fixed(result.Counts.Total)}.");
        if (!ours.AsSpan().ContainsAnyExcept(0) && !missions.AsSpan().ContainsAnyExcept(0))
        {
            html.Add($"None has a flag.</p></section>");
            return;
        }

        html.Add($"</p><table class=\"figures\"><thead><tr><th>Cadences</th><th class=\"text\">Flag</th><th class=\"text\">Bit</th></tr></thead>");
        WriteRows(html, "FIT_FLAGS", ours, bit => Words(Ours, bit));
        WriteRows(html, "QUALITY", missions, bit => Words(Missions, bit) + ((result.Settings.QualityMask & (1 << bit)) != 0 ? " (left out)" : " (kept)"));
        html.Add($"</table></section>");
    }

    private static void CountBits(int[] counts, uint bits)
    {
        for (; bits != 0; bits &= bits - 1)
        {
            counts[BitOperations.TrailingZeroCount(bits)]++;
        }
    }

    private static string Words(string[] known, int bit) => bit < known.Length ? known[bit] : "A flag that this release does not know";

    private static void WriteRows(Html html, string column, int[] counts, Func<int, string> words)
    {
        html.Add($"<tbody>");
        for (var bit = 0; bit < counts.Length; bit++)
        {
            if (counts[bit] > 0)
            {
                html.Add($"<tr><td>{Readable.Fixed(counts[bit])}</td><td class=\"text wrap\">{words(bit)}</td>"
                    + $"<td class=\"text remark\">{column} {1L << bit}</td></tr>");
            }
        }

        html.Add($"</tbody>");
    }
}
