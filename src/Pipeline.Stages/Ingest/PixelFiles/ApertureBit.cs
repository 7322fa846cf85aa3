namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The bits of an APERTURE image, the same in the mission's files and in ours.</summary>
internal static class ApertureBit
{
    /// <summary>The pixel has data.</summary>
    public const int Collected = 1;

    /// <summary>It is summed for the star's flux.</summary>
    public const int Star = 2;

    /// <summary>It gives the sky.</summary>
    public const int Sky = 4;
}
