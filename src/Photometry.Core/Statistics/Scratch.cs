using System.Buffers;

namespace Photometry.Core.Statistics;

/// <summary>A working array borrowed from the shared pool until it is disposed. It starts with arbitrary contents.</summary>
internal readonly ref struct Scratch<T>
{
    private readonly T[] array;

    public Scratch(int length)
    {
        array = ArrayPool<T>.Shared.Rent(length);
        Span = array.AsSpan(0, length);
    }

    public Span<T> Span { get; }

    public void Dispose() => ArrayPool<T>.Shared.Return(array);
}
