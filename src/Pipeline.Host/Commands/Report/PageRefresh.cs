using System.Collections.Concurrent;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Commands.Report;

/// <summary>What <c>report</c> did to a folder.</summary>
/// <param name="Written">The targets whose pages were written.</param>
/// <param name="Problems">A message for each light curve that could not be read.</param>
internal sealed record PageRefresh(List<ReportTarget> Written, List<string> Problems)
{
    /// <summary>Writes the chosen targets' pages and the index. Any other page that may be stale is made again or deleted.</summary>
    public static PageRefresh Run(ResultSet results, List<ReportTarget> chosen, ReportWriter writer, CliContext context)
    {
        using var hold = results.Hold(context.Clock);
        var doubtful = results.Targets.FindAll(target => target.Status != TargetStatus.Pending && results.HasDoubtfulPage(target));
        doubtful.ForEach(DeletePage);
        var wanted = chosen.Union(doubtful.Where(target => target.Problem is null)).ToList();
        var unreadable = new ConcurrentDictionary<ReportTarget, string>();
        WorkerPool.Run(Environment.ProcessorCount, wanted.Count, i => Write(wanted[i]), context.Cancellation);
        results.WriteIndex(writer);
        return new(wanted.FindAll(target => !unreadable.ContainsKey(target)), [.. results.Targets.Select(ProblemOf).OfType<string>()]);

        string? ProblemOf(ReportTarget target) => target.Status == TargetStatus.Damaged ? $"{target.Name}: {target.Problem}" : unreadable.GetValueOrDefault(target);

        void Write(ReportTarget target)
        {
            try
            {
                results.WritePage(writer, target, context.Cancellation);
            }
            catch (InputException error)
            {
                unreadable[target] = ErrorMessages.Describe(error);
            }
        }

        void DeletePage(ReportTarget target) => File.Delete(results.Folder.PathOf(target.Name.Page));
    }
}
