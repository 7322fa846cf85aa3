namespace Photometry.Core.FrameFitting;

/// <summary>How far the fit of each cadence may reuse its work. Most of its time goes into setting frames' problems up, not into solving them.</summary>
/// <param name="PointingStep">Pixels. The stars are drawn at pointings this far apart, as they are needed, and expanded about the nearest.</param>
/// <param name="Pointing">Pixels, or px² of blur. Templates drawn further than this from the reference's pointing are drawn again.</param>
/// <param name="Weight">The share by which a pixel's weight may differ from a set-up's. One more step then takes the frame's own weights in.</param>
/// <param name="MostTakenWhole">Frames. The priors of a longer series are estimated on a sample, which costs about 0.1% in noise.</param>
/// <param name="Sample">The frames in that sample.</param>
/// <param name="MostRejected">The pixels that may be left out of one frame. More are no cosmic rays, and the frame is flagged as a poor fit.</param>
internal sealed record SeriesTolerances(double PointingStep, double Pointing, float Weight, int MostTakenWhole, int Sample, int MostRejected)
{
    /// <summary>For a lone target. The templates are off by a quarter of the PRF's own error, and the weights cost a fiftieth of an error bar.</summary>
    public static SeriesTolerances Fine { get; } = new(0.125, 0.0125, 0.15f, 1400, 320, 12);

    /// <summary>For the many stars of a field, in half the time. The templates may be off by nearly as much as the PRF itself.</summary>
    public static SeriesTolerances Coarse { get; } = new(0.25, 0.04, 0.3f, 240, 240, 5);

    public int SampleSize(int frames) => frames <= MostTakenWhole ? frames : Sample;
}
