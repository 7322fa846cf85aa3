using Photometry.Fits;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Output;

/// <summary>The WARNINGS table of a single or a joined light curve.</summary>
internal static class WarningsHdu
{
    public const string Name = "WARNINGS";

    public static void Write(FitsWriter writer, IReadOnlyList<Warning> warnings) => writer.WriteTable(
        StoredCards.Named(Name),
        [StoredTable.TextColumn("WARNING", warnings.Select(one => one.Message)), StoredTable.TextColumn("CODE", warnings.Select(one => one.Code.Name))]);

    public static List<Warning> Read(StoredTable table)
    {
        var codes = table.Has("CODE") ? Array.ConvertAll(table.Strings("CODE"), WarningCode.Named) : null;
        return [.. table.Strings("WARNING").Select((message, row) => new Warning(codes?[row] ?? WarningCode.Uncoded, message))];
    }
}
