using System.Buffers;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A growing array from the shared pool, so that a batch reuses a few cubes' memory for all its files.</summary>
internal sealed class PooledFloats : IDisposable
{
    private readonly List<PixelCube> lent = [];

    public float[] Values { get; private set; } = [];

    /// <summary>Makes room for <paramref name="length"/> values and a cube's padding, keeping the first <paramref name="used"/>. New room is not cleared.</summary>
    public void Reserve(int length, int used)
    {
        if (length + PixelCube.Padding > Values.Length)
        {
            var larger = ArrayPool<float>.Shared.Rent(length + PixelCube.Padding);
            Values.AsSpan(0, used).CopyTo(larger);
            Dispose();
            Values = larger;
        }
    }

    /// <summary>Multiplies the first <paramref name="used"/> values.</summary>
    public void Multiply(int used, float factor) => Elementwise.Scale(Values, factor, Values.AsSpan(0, used));

    /// <summary>The first values as a cube. Once the array has gone back to the pool, reading the cube throws.</summary>
    public PixelCube AsCube(StampShape shape, int frames)
    {
        lent.Add(new(shape, frames, Values.AsMemory(0, frames * shape.PixelCount)));
        return lent[^1];
    }

    public void Dispose()
    {
        lent.ForEach(cube => cube.Release());
        ArrayPool<float>.Shared.Return(Values);
        Values = [];
    }
}
