using System.Collections.Concurrent;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.Inputs;

/// <summary>What files' headers say that they are, read once in a run. Thread-safe.</summary>
internal sealed class ProbeCache
{
    private readonly ConcurrentDictionary<string, ProductInfo?> known = new();

    /// <summary>Null for a broken file; reading it in earnest will say what is wrong.</summary>
    public ProductInfo? Identify(string path) => known.GetOrAdd(path, static path =>
    {
        try
        {
            return ProductProbe.Identify(path);
        }
        catch (Exception)
        {
            return null;
        }
    });

    /// <summary>Whether a file is one of those that sit among pixel files without being one.</summary>
    public bool IsCompanion(string path) =>
        !FitsNames.ClaimsPixels(path) && Identify(path)?.Kind is ProductKind.ReferenceCurve or ProductKind.Prf or ProductKind.OwnOutput;
}
