using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// The reference image R of each frame of a series: images at a few times with their fitted terms, to be interpolated. A
/// frame's fit finds only its difference from R, so whatever the images hold, the difference makes up the rest.
/// </summary>
internal sealed class ReferenceFrames : IDisposable
{
    private readonly byte[] states;
    private readonly int origin;
    private readonly int stateBytes;

    /// <param name="images">The images, which stay the caller's to dispose.</param>
    /// <param name="stateLength">The length of a <see cref="FrameState"/>.</param>
    public ReferenceFrames(BinnedFrames images, int stateLength)
    {
        Images = images;
        stateBytes = stateLength * sizeof(double);
        states = ArrayPool<byte>.Shared.Rent((images.Count * stateBytes) + AlignedArray.LineBytes);
        origin = AlignedArray.OriginOf(states);
    }

    public BinnedFrames Images { get; }

    /// <summary>The fit of an image, laid out as <see cref="FrameState.All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> State(int bin) => MemoryMarshal.Cast<byte, double>(states.Part(origin + (bin * stateBytes), stateBytes));

    public void Dispose() => ArrayPool<byte>.Shared.Return(states);
}
