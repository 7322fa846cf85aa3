using System.Text.Json;
using Pipeline.Host.State;

namespace Pipeline.Host.Tables;

/// <summary>How many targets have each status.</summary>
internal sealed class StatusCounts
{
    private readonly int[] counts = new int[(int)TargetStatus.Damaged + 1];

    public int Total { get; private set; }

    public bool AllOk => this[TargetStatus.Ok] == Total;

    public int this[TargetStatus status] => counts[(int)status];

    public static string Targets(int count) => count == 1 ? "1 target" : $"{count} targets";

    public void Add(TargetStatus status)
    {
        counts[(int)status]++;
        Total++;
    }

    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteNumber("total", Total);
        for (var status = TargetStatus.Ok; status <= TargetStatus.Damaged; status++)
        {
            json.WriteNumber(ScannedTarget.Word(status), this[status]);
        }
    }

    /// <summary>Such as "20 targets: 17 done, 1 failed, 2 pending".</summary>
    public override string ToString() =>
        $"{Targets(Total)}: {this[TargetStatus.Ok]} done, {this[TargetStatus.Failed]} failed{Unless0(TargetStatus.Pending)}{Unless0(TargetStatus.Damaged)}";

    private string Unless0(TargetStatus status) => this[status] > 0 ? $", {this[status]} {ScannedTarget.Word(status)}" : "";
}
