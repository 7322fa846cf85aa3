using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in their file's order, in e-/s with the sky included. A missing pixel is NaN.</summary>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    // In pixels. Of a larger frame, a pass uses only a part.
    private const int MostPrefetched = 256;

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

    /// <summary>A frame, in a pass through the cube. The cube is larger than the cache, so a later frame is asked for meanwhile.</summary>
    public unsafe ReadOnlySpan<float> FrameInPass(int index)
    {
        const int FramesAhead = 4;
        const int CacheLine = 64;
        var frame = Frame(index);
        if (Sse.IsSupported && frame.Length <= MostPrefetched)
        {
            // A prefetch never faults, so the address may be past the end, or stale after a collection.
            var ahead = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(frame)) + (FramesAhead * sizeof(float) * frame.Length);
            for (var at = 0; at < sizeof(float) * frame.Length; at += CacheLine)
            {
                Sse.Prefetch0(ahead + at);
            }
        }

        return frame;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Frame(int index) => new ReadOnlySpan<float>(rates.Array, rates.Offset, rates.Count).Slice(index * Shape.PixelCount, Shape.PixelCount);

    private static ArraySegment<float> ArrayOf(ReadOnlyMemory<float> memory) => MemoryMarshal.TryGetArray(memory, out var array) ? array : memory.ToArray();
}
