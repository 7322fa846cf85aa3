using System.Collections.Concurrent;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>
/// Lends arrays for tiles' pixels, so that a run holds no more of them than it has tiles in hand. The shared pool would round each up
/// to a power of two and keep one for every thread, and a tile can be 300 MB. Thread-safe.
/// </summary>
internal sealed class TileMemory
{
    private readonly ConcurrentStack<float[]> free = new();

    /// <summary>At least <paramref name="length"/> values, not cleared.</summary>
    /// <remarks>The collector lets garbage grow in proportion to what lives in the same heap, so the tiles are kept apart, in the pinned one.</remarks>
    public Loan Rent(int length) =>
        new(this, free.TryPop(out var used) && used.Length >= length ? used : GC.AllocateUninitializedArray<float>(length, pinned: true));

    /// <summary>An array, until it is disposed.</summary>
    internal sealed class Loan(TileMemory owner, float[] values) : IDisposable
    {
        private int returned;

        public float[] Values { get; } = values;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref returned, 1) == 0)
            {
                owner.free.Push(Values);
            }
        }
    }
}
