using System.Reflection;

namespace Pipeline.Stages.Output.Results;

/// <summary>This program's version.</summary>
internal static class SoftwareVersion
{
    private const int CommitDigits = 10;

    /// <summary>The release and, when built from a checkout, its commit: "0.2.0+1a2b3c4d5e".</summary>
    public static string Full { get; } = Read();

    private static string Read()
    {
        var version = typeof(SoftwareVersion).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var plus = version.IndexOf('+', StringComparison.Ordinal);
        return plus < 0 ? version : version[..Math.Min(version.Length, plus + 1 + CommitDigits)];
    }
}
