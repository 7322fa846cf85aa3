using Pipeline.Host.State;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Batches;

/// <summary>What a batch needs of the reports. Each file is written whole or not at all.</summary>
internal interface IReportWriter
{
    /// <summary>Writes <see cref="TargetName.Page"/>. Called from many threads at once.</summary>
    void WritePage(OutputFolder folder, TargetName name, string lightCurve, TargetResult result);

    /// <summary>Writes the fields' pages and <see cref="OutputFolder.Index"/>. <paramref name="scan"/> has been through the folder once.</summary>
    void WriteIndex(OutputFolder folder, FolderScan scan);
}
