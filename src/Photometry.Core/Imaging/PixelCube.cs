using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    public ReadOnlyMemory<float> Rates { get => rates.Memory; init => rates = new(value); }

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
    public ReadOnlySpan<float> Frame(int index) => Unchecked.Slice<float>(rates.Array, rates.Offset + OffsetOf(index), Shape.PixelCount);

    /// <summary>A frame as long as a row of a <see cref="SingleMatrix"/>. The lanes after its last pixel must be masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> PaddedFrame(int index) =>
        Unchecked.Slice<float>(rates.Array, rates.Offset + OffsetOf(index), SingleMatrix.Padded(Shape.PixelCount));

    /// <summary>All the frames, and the padding.</summary>
    public ReadOnlySpan<float> PaddedRates() => rates.Array.AsSpan(rates.Offset, Rates.Length + Padding);

    /// <summary>Where a frame starts among the rates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OffsetOf(int index)
    {
        var offset = (long)index * Shape.PixelCount;
        if (index < 0 || offset + Shape.PixelCount > rates.Length)
        {
            Refuse(rates, index);
        }

        return (int)offset;

        static void Refuse(Place rates, int index) =>
            throw (rates.IsReleased ? new ObjectDisposedException(nameof(PixelCube)) : new ArgumentOutOfRangeException(nameof(index), index, null));
    }

    /// <summary>The sum and the greatest of a frame's changes from a padded image, over the pixels that are not NaN in that image.</summary>
    public (double Sum, double Greatest) ChangeFrom(ReadOnlySpan<float> usual, int index)
    {
        var frame = PaddedFrame(index);
        Slices.Check(0, frame.Length, usual.Length);
        Lanes<float> sums = default, greatest = Lanes<float>.All(float.NegativeInfinity);
        for (nint at = 0; at < frame.Length; at += Lanes<float>.Count)
        {
            var level = Lanes<float>.Load(usual, at);
            var change = Lanes<float>.Load(frame, at) - level;
            sums += level.AtMost(level) & change;
            greatest = change.Max(greatest);
        }

        return (sums.Sum(), greatest.Greatest());
    }

    /// <summary>Lets go of the rates, for an owner that is about to reuse their memory. Reading this cube, or a copy of it, then throws.</summary>
    public void Release() => rates.Release();

    /// <summary>Has a frame fetched into the cache, for use soon: a cube is larger than the caches. A frame beyond the last is ignored.</summary>
    public void Prefetch(int index)
    {
        if (index < FrameCount && Shape.PixelCount <= MostPrefetched)
        {
            Unchecked.Prefetch(Frame(index));
        }
    }

    /// <summary>The same for a pass through the frames in order, far enough ahead of it for memory to answer in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchAfter(int index) => Prefetch(index + 24);

    private sealed class Place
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

        public float[] Array { get; private set; }

        public int Offset { get; }

        public int Length { get; private set; }

        public bool IsReleased => Array.Length == 0;

        public ReadOnlyMemory<float> Memory => IsReleased ? throw new ObjectDisposedException(nameof(PixelCube)) : Array.AsMemory(Offset, Length);

        public void Release() => (Array, Length) = ([], 0);
    }
}
