using System.Runtime.InteropServices;

namespace Pipeline.Stages.Fetch;

/// <summary>On Linux .NET speaks HTTPS through the system's OpenSSL. Where that is missing it aborts the process, so it is looked for first.</summary>
internal static class OpenSsl
{
    private static readonly Lazy<bool> IsUsable =
        new(() => !OperatingSystem.IsLinux() || Versions.Any(version => NativeLibrary.TryLoad($"libssl.so.{version}", out _)));

    /// <summary>Those that the runtime tries.</summary>
    private static string?[] Versions => [Environment.GetEnvironmentVariable("DOTNET_OPENSSL_VERSION_OVERRIDE"), "3", "1.1", "1.0.2", "1.0.0", "10"];

    /// <exception cref="ArchiveFault">The address needs OpenSSL, and this machine has none.</exception>
    public static void RequireFor(Uri url)
    {
        if (url.Scheme == Uri.UriSchemeHttps && !IsUsable.Value)
        {
            throw new ArchiveFault("downloading needs OpenSSL (libssl.so.3 or libssl.so.1.1), which is not installed", Retryability.Final)
            {
                Advice = "Install the system's package libssl3 or openssl-libs, or add a folder that has it, such as conda's lib, to LD_LIBRARY_PATH.",
            };
        }
    }
}
