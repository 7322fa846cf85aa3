using System.Text.Json;

namespace Pipeline.Host.Tests.StudyCases;

internal static class JsonPaths
{
    /// <summary>The number at a path such as "crlb.sigma_flux".</summary>
    public static double At(this JsonElement json, string path) => path.Split('.').Aggregate(json, (element, name) => element.GetProperty(name)).GetDouble();
}
