using System.Globalization;

namespace Pipeline.Stages.Ingest.Targets;

/// <summary>A TESS observing sector, counted from 1.</summary>
internal readonly record struct Sector(int Number)
{
    /// <summary>The archive's names have four digits for it.</summary>
    public const int Last = 9999;

    public override string ToString() => Number.ToString(CultureInfo.InvariantCulture);
}
