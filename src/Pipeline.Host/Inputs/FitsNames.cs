using Pipeline.Host.State;

namespace Pipeline.Host.Inputs;

/// <summary>What can be told of a file in a folder from its name, without opening it.</summary>
internal static class FitsNames
{
    private static readonly string[] Extensions = [".fits", ".fit", ".fts"];
    private static readonly string[] PixelEndings = ["_tp.fits", "-tp.fits", "_astrocut.fits"];

    /// <summary>Whether it is worth a look: a FITS file that is neither hidden nor one of our light curves.</summary>
    public static bool IsCandidate(string path) =>
        !IsHidden(path) && EndsWithAny(path, Extensions) && !EndsWithAny(path, [TargetName.CurveSuffix, StarName.CurveSuffix]);

    /// <summary>Whether it is named as the mission names pixel files. If it is anything else, that is a failure to report.</summary>
    public static bool ClaimsPixels(string path) => EndsWithAny(path, PixelEndings);

    /// <summary>Whether it is named as the mission and QLP name light curves.</summary>
    public static bool ClaimsLightCurve(string path) => EndsWithAny(path, ["lc.fits"]);

    /// <summary>Whether it is named as SPOC and TICA name single full frames.</summary>
    public static bool ClaimsFullFrame(string path) => EndsWithAny(path, ["_ffic.fits", "_ffir.fits"])
        || (EndsWithAny(path, ["_img.fits"]) && Path.GetFileName(path).StartsWith("hlsp_tica", StringComparison.Ordinal));

    public static bool IsZip(string path) => !IsHidden(path) && path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether an archive is named as TESScut and astroquery name theirs. If it is broken, that is a failure to report.</summary>
    public static bool ClaimsCutouts(string path) =>
        Path.GetFileName(path) is var name && (name.Contains("astrocut", StringComparison.OrdinalIgnoreCase) || name.Contains("tesscut", StringComparison.OrdinalIgnoreCase));

    public static bool IsHidden(string path) => Path.GetFileName(path.AsSpan()) is ['.', ..];

    /// <summary>The TIC number in a mission product's name, where it has sixteen digits; else null.</summary>
    public static long? Tic(string path) =>
        Array.Find(Path.GetFileName(path).Split('-', '_'), part => part is ['0', ..] && part.Length == 16 && part.All(char.IsAsciiDigit)) is { } digits
            ? long.Parse(digits, provider: null)
            : null;

    private static bool EndsWithAny(ReadOnlySpan<char> path, ReadOnlySpan<string> endings)
    {
        path = TargetName.Unpacked(path);
        foreach (var ending in endings)
        {
            if (path.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}
