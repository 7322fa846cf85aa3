using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Simd;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's frames in their file's order, in e-/s with the sky included. A missing pixel is NaN.</summary>
/// <remarks>Rates that are not followed in their array by <see cref="Padding"/> more numbers are copied.</remarks>
internal sealed record PixelCube(StampShape Shape, int FrameCount, ReadOnlyMemory<float> Rates)
{
    /// <summary>The room after the last frame that lets it be read in whole vectors. It may hold anything.</summary>
    public const int Padding = SingleMatrix.Block;

    // In pixels. The processor foresees the reading of a longer frame by itself, and often only a part of one is read.
    private const int MostPrefetched = 256;

    // Finding a Memory's array takes longer than a pass over a frame, so it is done once.
    private readonly Place rates = new(Rates);

    public ReadOnlyMemory<float> Rates { get => rates.Array.AsMemory(rates.Offset, rates.Length); init => rates = new(value); }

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
    public ReadOnlySpan<float> Frame(int index) => MemoryMarshal.CreateReadOnlySpan(in Start(index), Shape.PixelCount);

    /// <summary>The start of a frame, to be read in whole vectors. The lanes after its last pixel must be masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly float Start(int index) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(rates.Array), (uint)(rates.Offset + OffsetOf(index)));

    /// <summary>How far a frame's <see cref="Start"/> is from the first frame's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OffsetOf(int index)
    {
        var offset = index * Shape.PixelCount;
        Slices.Check(offset, Shape.PixelCount, rates.Length);
        return offset;
    }

    /// <summary>
    /// Has a frame fetched into the cache, for use soon: a cube is larger than the caches. A frame beyond the last is
    /// ignored. It is only a hint, so an address that the collector has outdated does no harm.
    /// </summary>
    public unsafe void Prefetch(int index)
    {
        if (Sse.IsSupported && index < FrameCount && Shape.PixelCount <= MostPrefetched)
        {
            var line = (float*)Unsafe.AsPointer(ref Unsafe.AsRef(in Start(index)));
            for (var end = line + Shape.PixelCount + Padding; line < end; line += SingleMatrix.Block)
            {
                Sse.Prefetch1(line);
            }
        }
    }

    /// <summary>The same for a pass through the frames in order, far enough ahead of it for memory to answer in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchAfter(int index) => Prefetch(index + 24);

    private readonly struct Place
    {
        public Place(ReadOnlyMemory<float> memory)
        {
            Length = memory.Length;
            if (MemoryMarshal.TryGetArray(memory, out var segment) && segment.Offset + Length + Padding <= segment.Array!.Length)
            {
                (Array, Offset) = (segment.Array, segment.Offset);
                return;
            }

            Array = new float[Length + Padding];
            memory.CopyTo(Array);
        }

        public float[] Array { get; }

        public int Offset { get; }

        public int Length { get; }
    }
}
