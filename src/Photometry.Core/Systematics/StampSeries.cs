using Photometry.Core.Algebra;
using Photometry.Core.FrameFitting;
using Photometry.Core.Simd;

namespace Photometry.Core.Systematics;

/// <summary>What the correction may learn from a frame.</summary>
[Flags]
internal enum FrameUse : byte
{
    None = 0,

    /// <summary>Its pixels show the instrument.</summary>
    Binned = 1,

    /// <summary>The fit found no bad pixel in it.</summary>
    Clean = 2,

    /// <summary>The star's light in it is hidden from the regression.</summary>
    Masked = 4,

    /// <summary>Some source is in outburst, so the filter only says how far the flux may be wrong.</summary>
    Outburst = 8,
}

/// <summary>A stamp's frames, and the flux that was fitted to them.</summary>
/// <param name="Frames">The pixels.</param>
/// <param name="Median">The median image, in e-/s; NaN for a pixel to leave out.</param>
/// <param name="Flux">Each frame's flux, in e-/s.</param>
/// <param name="Weights">How many usual cadences each frame is worth; 0 for one whose pixels say nothing of the instrument.</param>
/// <param name="Uses">What each frame may be used for.</param>
/// <param name="Noise">The flux's noise in a usual cadence, in e-/s.</param>
internal sealed record StampSeries(FrameSeries Frames, double[] Median, double[] Flux, double[] Weights, FrameUse[] Uses, double Noise)
{
    private readonly float[] usual = SingleMatrix.Rounded(Median, float.NaN);

    /// <summary>Days: the whole number of cadences that is nearest to <see cref="CorrectionConstants.FineBinDays"/>.</summary>
    public double BinDays { get; } = Math.Max(Math.Round(CorrectionConstants.FineBinDays / Frames.StepDays), 1) * Frames.StepDays;

    /// <summary>Adds a frame less the median image, times a factor, to a padded image. A pixel that the median image lacks adds nothing.</summary>
    public void AddChange(int frame, float factor, Span<float> sum)
    {
        var factors = Lanes<float>.All(factor);
        ReadOnlySpan<float> pixels = Frames.Padded(frame), levels = usual;
        Frames.Cube.PrefetchAfter(Frames.Rows.Span[frame]);
        for (nint at = 0; at < levels.Length; at += Lanes<float>.Count)
        {
            var level = Lanes<float>.Load(levels, at);
            factors.MultiplyAdd(level.AtMost(level) & (Lanes<float>.Load(pixels, at) - level), Lanes<float>.Load(sum, at)).Store(sum, at);
        }
    }

    /// <summary>A padded filter's output for a frame less the median image.</summary>
    public double FilterChange(int frame, ReadOnlySpan<float> filter)
    {
        Lanes<float> sum = default;
        ReadOnlySpan<float> pixels = Frames.Padded(frame), levels = usual;
        Frames.Cube.PrefetchAfter(Frames.Rows.Span[frame]);
        for (nint at = 0; at < levels.Length; at += Lanes<float>.Count)
        {
            var level = Lanes<float>.Load(levels, at);
            sum = Lanes<float>.Load(filter, at).MultiplyAdd(level.AtMost(level) & (Lanes<float>.Load(pixels, at) - level), sum);
        }

        return sum.Sum();
    }
}
