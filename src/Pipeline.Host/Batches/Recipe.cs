using Pipeline.Host.State;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Batches;

/// <summary>Sums up what all the targets of a batch share and their numbers depend on.</summary>
internal static class Recipe
{
    /// <summary>Every setting on one line. A record prints all its members, except for what is in its lists.</summary>
    public static string Describe(PipelineSettings settings) =>
        $"{settings with { Windows = [], Detrend = settings.Detrend with { Transits = [] } }} {string.Join(' ', settings.Windows)} {string.Join(' ', settings.Detrend.Transits)}";

    /// <param name="version">The software's.</param>
    /// <param name="settings">The settings in force.</param>
    /// <param name="catalog">The digest of the catalogue's file, or the name of the archive's; null for none.</param>
    public static string Of(string version, PipelineSettings settings, string? catalog) => Digest.Of($"{version}\n{Describe(settings)}\n{catalog}");
}
