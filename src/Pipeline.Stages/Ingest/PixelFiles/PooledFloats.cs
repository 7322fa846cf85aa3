using System.Buffers;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A growing array from the shared pool, so that a batch reuses a few cubes' memory for all its files.</summary>
internal sealed class PooledFloats : IDisposable
{
    public float[] Values { get; private set; } = [];

    /// <summary>Makes room for <paramref name="length"/> values, keeping the first <paramref name="used"/>. New room is not cleared.</summary>
    public void Reserve(int length, int used)
    {
        if (length > Values.Length)
        {
            var larger = ArrayPool<float>.Shared.Rent(length);
            Values.AsSpan(0, used).CopyTo(larger);
            Dispose();
            Values = larger;
        }
    }

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(Values);
        Values = [];
    }
}
