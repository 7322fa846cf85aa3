using Photometry.Core.Imaging;

namespace Photometry.Core.FrameFitting;

/// <summary>Frames in time order. Each is one cadence, or the mean of several.</summary>
/// <param name="Cube">Holds the frames, perhaps among others.</param>
/// <param name="Rows">Each frame's place in the cube.</param>
/// <param name="Days">Each frame's time, ascending.</param>
/// <param name="StepDays">The usual time from one frame to the next.</param>
/// <param name="Cadences">The number of cadences in each frame; empty if that is always 1.</param>
/// <param name="InOutburst">Whether each frame is in one of the <see cref="Outbursts"/>; empty if none is.</param>
internal sealed record FrameSeries(
    PixelCube Cube, ReadOnlyMemory<int> Rows, ReadOnlyMemory<double> Days, double StepDays,
    ReadOnlyMemory<int> Cadences = default, ReadOnlyMemory<bool> InOutburst = default)
{
    public int Count => Rows.Length;

    public ReadOnlySpan<float> this[int frame] => Cube.Frame(Rows.Span[frame]);

    /// <summary>See <see cref="PixelCube.PaddedFrame"/>.</summary>
    public ReadOnlySpan<float> Padded(int frame) => Cube.PaddedFrame(Rows.Span[frame]);

    /// <summary>See <see cref="PixelCube.Prefetch(int)"/>. A frame beyond the last stands for the last.</summary>
    public void Prefetch(int frame) => Cube.Prefetch(Rows.Span[Math.Min(frame, Count - 1)]);

    public int CadencesIn(int frame) => Cadences.IsEmpty ? 1 : Cadences.Span[frame];

    public bool IsInOutburst(int frame) => !InOutburst.IsEmpty && InOutburst.Span[frame];

    /// <summary>Up to so many frames, spread over the series, that are in no outburst.</summary>
    public int[] QuiescentSample(int most)
    {
        if (InOutburst.IsEmpty)
        {
            return RowSample.Indices(Count, most);
        }

        return RowSample.Of([.. Enumerable.Range(0, Count).Where(frame => !IsInOutburst(frame))], most);
    }
}
