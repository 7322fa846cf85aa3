using System.Globalization;

namespace Pipeline.Stages.Ingest.Targets;

/// <summary>A star's number in the TESS Input Catalog.</summary>
internal readonly record struct TicId(long Value)
{
    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}
