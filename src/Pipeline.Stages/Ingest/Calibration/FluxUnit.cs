using System.Globalization;

namespace Pipeline.Stages.Ingest.Calibration;

/// <summary>A unit in which pixels are stored: electrons or the detector's counts, for a span of time or for a whole cadence.</summary>
/// <param name="Factor">The unit's size in electrons or counts, divided by its span in seconds if it has one.</param>
/// <param name="IsCounts">Whether it must be multiplied by the gain.</param>
/// <param name="IsPerCadence">Whether it must be divided by the live time.</param>
internal sealed record FluxUnit(double Factor, bool IsCounts, bool IsPerCadence)
{
    public static readonly FluxUnit Rate = new(1, false, false);
    public static readonly FluxUnit Electrons = new(1, false, true);
    public static readonly FluxUnit Counts = new(1, true, true);

    /// <summary>Reads a TUNIT as the mission, astropy and people write it, such as e-/s, "electron s-1" or "10**3 ADU"; null if it is none of these.</summary>
    public static FluxUnit? Parse(string text)
    {
        var rest = text.ToUpperInvariant().Replace(" PER ", "/", StringComparison.Ordinal).Replace("**", "^", StringComparison.Ordinal).Trim();
        var factor = TakeFactor(ref rest);
        rest = string.Concat(rest.Where(letter => letter is not (' ' or '.' or '*' or '^' or '(' or ')' or '{' or '}' or '[' or ']')));
        foreach (var pixel in (ReadOnlySpan<string>)["/PIXEL", "/PIX", "/PX", "PIXEL-1", "PIX-1"])
        {
            rest = rest.Replace(pixel, "", StringComparison.Ordinal);
        }

        foreach (var (prefix, size) in (ReadOnlySpan<(string, double)>)[("", 1), ("K", 1e3)])
        {
            foreach (var name in (ReadOnlySpan<string>)["ELECTRONS", "ELECTRON", "E-", "E", "COUNTS", "COUNT", "CTS", "CT", "ADU", "DN"])
            {
                if (rest.StartsWith(prefix + name, StringComparison.Ordinal) && SpanOf(rest[(prefix.Length + name.Length)..]) is { } seconds)
                {
                    return new(factor * size / (seconds > 0 ? seconds : 1), name[0] != 'E', seconds == 0);
                }
            }
        }

        return null;
    }

    /// <summary>What a stored value is multiplied by to give e-/s.</summary>
    public double ToRate(double gain, double liveSeconds) => Factor * (IsCounts ? gain : 1) / (IsPerCadence ? liveSeconds : 1);

    /// <summary>Its name, for the four plain units.</summary>
    public override string ToString() => (IsCounts ? "counts" : "electrons") + (IsPerCadence ? " a cadence" : " a second");

    /// <summary>The seconds that a unit's ending divides by: 0 for a cadence, and null if it is no time.</summary>
    private static double? SpanOf(string ending) => (ending is ['/', .. var under] ? under : ending is [.. var inverted, '-', '1'] ? inverted : ending + "?") switch
    {
        "?" or "CADENCE" or "CAD" or "EXPOSURE" => 0,
        "S" or "SEC" or "SECOND" => 1,
        "MIN" or "MINUTE" => 60,
        "H" or "HR" or "HOUR" => 3600,
        "D" or "DAY" => TimeSpan.SecondsPerDay,
        _ => null,
    };

    /// <summary>Takes a leading number, such as 1E3 or 10^3, off a unit; 1 if there is none.</summary>
    private static double TakeFactor(ref string unit)
    {
        var end = unit.IndexOfAny([' ', '*']);
        var number = end < 0 ? "" : unit[..end].Replace("10^", "1E", StringComparison.Ordinal).Replace("(", "", StringComparison.Ordinal).TrimEnd(')');
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var factor) || factor is not (> 1e-20 and < 1e20))
        {
            return 1;
        }

        unit = unit[end..];
        return factor;
    }
}
