using System.Buffers;
using System.Numerics;
using Photometry.Core.Imaging;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A growing array from the shared pool, so that a batch reuses a few cubes' memory for all its files.</summary>
internal sealed class PooledFloats : IDisposable
{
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
    public void Multiply(int used, float factor)
    {
        var values = Values.AsSpan(0, used);
        var i = 0;
        for (; i <= used - Vector<float>.Count; i += Vector<float>.Count)
        {
            (new Vector<float>(values[i..]) * factor).CopyTo(values[i..]);
        }

        for (; i < used; i++)
        {
            values[i] *= factor;
        }
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(Values);
        Values = [];
    }
}
