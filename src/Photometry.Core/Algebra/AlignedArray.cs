using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Photometry.Core.Algebra;

/// <summary>Arrays for vector code: a load that straddles two cache lines takes twice as long.</summary>
internal static class AlignedArray
{
    private const int LineBytes = 64;

    /// <summary>An array of zeros, and the index from which it has the given length and starts a cache line.</summary>
    /// <param name="length">The length wanted.</param>
    /// <param name="pinned">Pinning makes an array slower to make. If the collector moves one that is not pinned, only speed is lost.</param>
    public static (T[] Values, int Origin) Of<T>(int length, bool pinned)
        where T : unmanaged
    {
        var perLine = LineBytes / Unsafe.SizeOf<T>();
        var values = pinned ? GC.AllocateArray<T>(length + perLine, pinned: true) : new T[length + perLine];
        var address = Unsafe.ByteOffset(ref Unsafe.NullRef<T>(), ref values[0]);
        return (values, (int)(-(address / Unsafe.SizeOf<T>()) & (perLine - 1)));
    }

    /// <summary>The start of a row of a matrix that lies in such an array. One test of the row's number is a quarter of the code of a slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T Row<T>(T[] values, int origin, int stride, int row, int rows)
    {
        if ((uint)row >= (uint)rows)
        {
            Refuse();
        }

        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), (uint)(origin + (row * stride)));
    }

    private static void Refuse() => throw new ArgumentException("The matrix has no such row.");
}
