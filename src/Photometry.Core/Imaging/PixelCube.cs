using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in their file's order, in e-/s with the sky included. A missing pixel is NaN.</summary>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    // Finding a Memory's array takes longer than a pass over a frame, so it is done once.
    private readonly ArraySegment<float> rates = ArrayOf(Rates);

    public ReadOnlyMemory<float> Rates { get => rates; init => rates = ArrayOf(value); }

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
    public ReadOnlySpan<float> Frame(int index) => new ReadOnlySpan<float>(rates.Array, rates.Offset, rates.Count).Slice(index * Shape.PixelCount, Shape.PixelCount);

    private static ArraySegment<float> ArrayOf(ReadOnlyMemory<float> memory) => MemoryMarshal.TryGetArray(memory, out var array) ? array : memory.ToArray();
}
