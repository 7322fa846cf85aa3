using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in their file's order, in e-/s with the sky included. A missing pixel is NaN.</summary>
/// <remarks>Rates that are not followed in their array by <see cref="Padding"/> more numbers are copied.</remarks>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    /// <summary>The room after the last frame that lets it be read in whole vectors. It may hold anything.</summary>
    public const int Padding = SingleMatrix.Block;

    // Far enough ahead, in floats, for memory to answer in time.
    private const int PrefetchDistance = 1024;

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

    /// <summary>The start of a frame, to be read in whole vectors. The lanes after its last pixel must be masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly float Start(int index) => ref MemoryMarshal.GetReference(Frame(index));

    /// <summary>The same, for a pass that goes on to the following frames. It has them fetched: a cube is larger than the caches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly float StartInSequence(int index)
    {
        ref readonly var start = ref Start(index);
        Prefetch(in start, PrefetchDistance);
        return ref start;
    }

    /// <summary>Has a frame fetched into the cache, for use soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int index) => Prefetch(in Start(index), 0);

    /// <summary>How far a frame's <see cref="StartInSequence"/> is from the first frame's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OffsetOf(int index)
    {
        _ = StartInSequence(index);
        return index * Shape.PixelCount;
    }

    /// <summary>A prefetch is only a hint, so an address beyond the array, or one that the collector has outdated, does no harm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe void Prefetch(ref readonly float start, int ahead)
    {
        var first = (float*)Unsafe.AsPointer(ref Unsafe.AsRef(in start)) + ahead;
        for (var line = first; Sse.IsSupported && line < first + Shape.PixelCount; line += SingleMatrix.Block)
        {
            Sse.Prefetch0(line);
        }
    }

    private static ArraySegment<float> ArrayOf(ReadOnlyMemory<float> memory)
    {
        if (MemoryMarshal.TryGetArray(memory, out var array) && array.Offset + array.Count + Padding <= array.Array!.Length)
        {
            return array;
        }

        var padded = new float[memory.Length + Padding];
        memory.CopyTo(padded);
        return new(padded, 0, memory.Length);
    }
}
