using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// The reference image R of each frame of a series: images at a few times with their fitted terms, to be interpolated. A
/// frame's fit finds only its difference from R, so whatever the images hold, the difference makes up the rest.
/// </summary>
/// <param name="images">The images, which stay the caller's to dispose.</param>
/// <param name="stateLength">The length of a <see cref="FrameState"/>.</param>
internal sealed class ReferenceFrames(BinnedFrames images, int stateLength) : IDisposable
{
    private readonly byte[] states = ArrayPool<byte>.Shared.Rent(images.Count * stateLength * sizeof(double));

    public BinnedFrames Images => images;

    /// <summary>The fit of an image, laid out as <see cref="FrameState.All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> State(int bin) => MemoryMarshal.Cast<byte, double>(states.AsSpan()).Slice(bin * stateLength, stateLength);

    public void Dispose() => ArrayPool<byte>.Shared.Return(states);
}
