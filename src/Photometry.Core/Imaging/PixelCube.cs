using System.Runtime.CompilerServices;
using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in time order, in e-/s with the sky included. A missing pixel is NaN.</summary>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Frame(int index) => Rates.Span.Slice(index * Shape.PixelCount, Shape.PixelCount);
}
