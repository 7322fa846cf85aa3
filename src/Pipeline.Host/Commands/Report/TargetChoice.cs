using Pipeline.Host.Cli;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Host.Commands.Report;

/// <summary>Finds the targets that <c>--target</c> names.</summary>
internal static class TargetChoice
{
    /// <summary>The target of a name, or every target of a TIC number; only those that have a light curve.</summary>
    /// <exception cref="UsageException">There is none.</exception>
    public static List<ReportTarget> Find(ResultSet results, string text)
    {
        var found = results.Targets.FindAll(target => target.Name.ToString().Equals(text, StringComparison.OrdinalIgnoreCase));
        if (found.Count == 0)
        {
            var tic = StarNumbers.Tic(text);
            found = results.Targets.FindAll(target => (tic is not null && target.Tic == tic) || target.Name.Stem.Equals(text, StringComparison.OrdinalIgnoreCase));
        }

        if (found.Count == 0)
        {
            throw new UsageException($"{results.Folder.Root} has no target {Excerpt.Of(text)}. "
                + $"Give a TIC number, or a name as the index and summary.csv have it, such as {results.Targets[0].Name}.");
        }

        return found.FindAll(target => target.Problem is null) is { Count: > 0 } sound
            ? sound
            : throw new UsageException($"{found[0].Name} has no light curve to report on. {found[0].Problem}");
    }
}
