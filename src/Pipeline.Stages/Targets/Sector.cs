using System.Globalization;

namespace Pipeline.Stages.Targets;

/// <summary>A TESS observing sector, counted from 1.</summary>
internal readonly record struct Sector(int Number)
{
    public override string ToString() => Number.ToString(CultureInfo.InvariantCulture);
}
