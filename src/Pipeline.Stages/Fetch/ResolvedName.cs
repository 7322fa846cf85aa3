using System.Text.RegularExpressions;

namespace Pipeline.Stages.Fetch;

/// <summary>Whether the name that the resolver answers with is the one that it was asked for.</summary>
internal static partial class ResolvedName
{
    private const int Abbreviation = 3;

    /// <summary>
    /// Allows for SIMBAD's ways ("* pi. Men" for "Pi Mensae", "V* AU Mic"), and for a planet's letter or number. Another catalogue's name
    /// for the same star does not match: nothing in the answer tells it from a wrong star's.
    /// </summary>
    public static bool Matches(string asked, string canonical)
    {
        var (ours, theirs) = (Words(asked), Words(canonical));

        // "Proxima" is "Proxima Centauri", but "Kepler" is not "Kepler-10".
        return ours.Zip(theirs, IsSameWord).All(same => same) && ours.Length > 0 && theirs.Length > 0
            && !ours.Skip(theirs.Length).Concat(theirs.Skip(ours.Length)).Any(word => char.IsAsciiDigit(word[0]));
    }

    private static string[] Words(string name) =>
        [.. Word().Matches(Ornament().Replace(name.Trim(), "")).Select(word => word.Value.TrimStart('0').PadLeft(1, '0'))];

    private static bool IsSameWord(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase)
        || (!char.IsAsciiDigit(one[0]) && Math.Min(one.Length, other.Length) >= Abbreviation
            && (one.StartsWith(other, StringComparison.OrdinalIgnoreCase) || other.StartsWith(one, StringComparison.OrdinalIgnoreCase)));

    [GeneratedRegex(@"^(NAME|V\*|EM\*|\*+)\s+|(?<=[0-9\s])[b-i]$|(?<=[0-9])\.0[1-9]$")]
    private static partial Regex Ornament();

    // A plus counts, since BD+20 1 and BD-20 1 are different stars. A hyphen may also be a space.
    [GeneratedRegex(@"\p{L}+|[0-9]+|\+")]
    private static partial Regex Word();
}
