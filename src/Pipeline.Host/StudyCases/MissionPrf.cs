using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Host.StudyCases;

/// <summary>The mission's PRF for one star, from <c>--prf</c> or through the cache.</summary>
internal static class MissionPrf
{
    /// <summary>Without a CCD, the first that the folder of templates covers; the output says which.</summary>
    public static FieldPlace Place(RunOptions options, CcdPosition position)
    {
        var facts = options.Pipeline.Facts;
        var library = options.PrfFolder is { } folder ? new TemplateLibrary(folder) : null;
        Sector[] sectors = facts.Sector is { } sector ? [sector] : [new((int)TemplateEpoch.Sector4), new((int)TemplateEpoch.Sector1)];
        Detector[] detectors = facts.Detector is { } detector ? [detector] : [.. Detector.All];
        var places = sectors.SelectMany(_ => detectors, (when, where) => new FieldPlace(when, where, position)).ToList();
        return places.Find(place => TemplateLibrary.Needed(place).All(name => library?.Find(name) is not null)) ?? places[0];
    }

    public static InterpolatedPrf At(FieldPlace place, RunOptions options, CliContext context)
    {
        if (options.PrfFolder is { } folder)
        {
            return new TemplateLibrary(folder).Interpolate(place);
        }

        using var archive = new MastArchive(options.Archive, context.Clock, context.ReportWarning);
        var cache = new TemplateLibrary(archive.Cache.Prf);
        foreach (var name in TemplateLibrary.Needed(place).Where(name => cache.Find(name) is null))
        {
            archive.TemplateAsync(name, context.Cancellation).GetAwaiter().GetResult();
        }

        return cache.Interpolate(place);
    }
}
