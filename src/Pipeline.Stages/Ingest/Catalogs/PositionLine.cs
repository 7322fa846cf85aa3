using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Reads a right ascension, a declination and perhaps a sector from one line of text.</summary>
internal static partial class PositionLine
{
    // Both angles have the same form: in "08:40:13 -52.9" or "130 52 55 19" one cannot be sure where the second starts.
    private const string Gap = @"(?:\s*[,;|]\s*|\s+)";
    private const string WithPoint = @"[-+\u2212]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?°?";
    private const string WithComma = @"[-+\u2212]?[0-9]+(?:,[0-9]+)?°?";
    private const string AnySexagesimal = $"{Sexagesimal.Pattern}|{Sexagesimal.MinutesPattern}";
    private const string Sector = @"(?<sector>(?:s|sector\s*)?[0-9]{1,4}(?:\.0)?)";

    /// <summary>Null unless the text is a position within range, alone or with a sector.</summary>
    public static ListedPosition? Parse(string text)
    {
        Regex[] forms = [InSexagesimal(), InMinutes(), InDegrees(), InDegreesWithCommas()];
        var match = forms.Select(form => form.Match(text.Trim())).FirstOrDefault(match => match.Success);
        if (match is not { Groups: var parts })
        {
            return null;
        }

        var ra = Sexagesimal.RightAscension(parts["ra"].ValueSpan) ?? Degrees(parts["ra"].Value);
        var dec = Sexagesimal.Declination(parts["dec"].ValueSpan) ?? Degrees(parts["dec"].Value);
        var sector = StarNumbers.Sector(parts["sector"].ValueSpan);
        return ra is >= 0 and <= 360 && dec is >= -90 and <= 90 && (sector is not null) == parts["sector"].Success ? new(new(Math.Abs(ra.Value) % 360, dec.Value), sector) : null;
    }

    private static double? Degrees(string text) => PlainNumber.Real(text.TrimEnd('°').Replace(',', '.').Replace('\u2212', '-'));

    [GeneratedRegex($@"\A(?<ra>{Sexagesimal.Pattern})(?:{Gap}|(?=[-+\u2212]))(?<dec>{Sexagesimal.Pattern})(?:{Gap}{Sector})?\z", RegexOptions.IgnoreCase)]
    private static partial Regex InSexagesimal();

    // Where the seconds may be left out, only the declination's sign shows where it starts.
    [GeneratedRegex($@"\A(?<ra>{AnySexagesimal}){Gap}?(?=[-+\u2212])(?<dec>{AnySexagesimal})(?:{Gap}{Sector})?\z", RegexOptions.IgnoreCase)]
    private static partial Regex InMinutes();

    // One kind of gap throughout, or "130,05 52" would be two whole degrees and a sector.
    [GeneratedRegex($@"\A(?<ra>{WithPoint})(?:\s*(?<gap>[,;|])\s*(?<dec>{WithPoint})(?:\s*\k<gap>\s*{Sector})?|\s+(?<dec>{WithPoint})(?:\s+{Sector})?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex InDegrees();

    [GeneratedRegex($@"\A(?<ra>{WithComma})(?:\s*[;|]\s*|\s+)(?<dec>{WithComma})(?:(?:\s*[;|]\s*|\s+){Sector})?\z", RegexOptions.IgnoreCase)]
    private static partial Regex InDegreesWithCommas();
}
