using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Photometry.Core.Statistics;

/// <summary>A working array borrowed from the shared pool until it is disposed. It starts with arbitrary contents.</summary>
/// <remarks>The pool of bytes serves every type: each other pool would have to be compiled at every start.</remarks>
internal readonly ref struct Scratch<T>
    where T : unmanaged
{
    private readonly byte[] array;

    public Scratch(int length)
    {
        var bytes = checked(length * Unsafe.SizeOf<T>());
        array = ArrayPool<byte>.Shared.Rent(bytes);
        Span = MemoryMarshal.Cast<byte, T>(array.AsSpan(0, bytes));
    }

    public Span<T> Span { get; }

    public void Dispose() => ArrayPool<byte>.Shared.Return(array);
}
