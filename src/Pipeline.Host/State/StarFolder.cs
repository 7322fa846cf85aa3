using System.Globalization;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.State;

/// <summary>
/// The thousand folders among which a cube's stars are spread, so that ten million put only ten thousand files in each. A star's is
/// named by the last three digits of its TIC number, and so is found with no index.
/// </summary>
internal static class StarFolder
{
    public static string Of(TicId tic) => Name((ulong)tic.Value);

    /// <summary>A star that has no TIC number gets one by its name.</summary>
    public static string Of(TicId? tic, string name) => tic is { } number ? Of(number) : Name(Digest.Number(name));

    /// <summary>The one that a folder's path ends in; null if none.</summary>
    public static string? In(string? path) => Path.GetFileName(path) is { Length: 3 } last && last.All(char.IsAsciiDigit) ? last : null;

    private static string Name(ulong number) => (number % 1000).ToString("D3", CultureInfo.InvariantCulture);
}
