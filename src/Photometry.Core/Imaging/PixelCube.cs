using System.Runtime.CompilerServices;
using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in their file's order, in e-/s with the sky included. A missing pixel is NaN.</summary>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    /// <summary>Whether every pixel is zero or missing. The first one nearly always settles it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsEmpty(ReadOnlySpan<float> frame)
    {
        foreach (var rate in frame)
        {
            if (rate != 0 && float.IsFinite(rate))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Frame(int index) => Rates.Span.Slice(index * Shape.PixelCount, Shape.PixelCount);
}
