using System.Buffers;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// The reference image R of each frame of a series: images at a few times with their fitted terms, to be interpolated. A
/// frame's fit finds only its difference from R, so whatever the images hold, the difference makes up the rest.
/// </summary>
/// <param name="images">The images, which stay the caller's to dispose.</param>
/// <param name="stateLength">The length of a <see cref="FrameState"/>.</param>
internal sealed class ReferenceFrames(BinnedFrames images, int stateLength) : IDisposable
{
    private readonly double[] states = ArrayPool<double>.Shared.Rent(images.Count * stateLength);

    public BinnedFrames Images => images;

    /// <summary>The fit of an image, laid out as <see cref="FrameState.All"/>.</summary>
    public Span<double> State(int bin) => states.AsSpan(bin * stateLength, stateLength);

    public void Dispose() => ArrayPool<double>.Shared.Return(states);
}
