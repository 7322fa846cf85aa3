using System.Runtime.CompilerServices;

namespace Photometry.Core.Algebra;

/// <summary>Arrays for vector code: a load that straddles two cache lines takes twice as long.</summary>
internal static class AlignedArray
{
    public const int LineBytes = 64;

    /// <summary>An array of zeros, and the index from which it has the given length and starts a cache line.</summary>
    /// <param name="length">The length wanted.</param>
    /// <param name="pinned">Pinning makes an array slower to make. If the collector moves one that is not pinned, only speed is lost.</param>
    public static (T[] Values, int Origin) Of<T>(int length, bool pinned)
        where T : unmanaged
    {
        var perLine = LineBytes / Unsafe.SizeOf<T>();
        var values = pinned ? GC.AllocateArray<T>(length + perLine, pinned: true) : new T[length + perLine];
        return (values, OriginOf(values));
    }

    /// <summary>The first index of an array that starts a cache line.</summary>
    public static int OriginOf<T>(T[] values)
        where T : unmanaged => (int)(-Unsafe.ByteOffset(ref Unsafe.NullRef<T>(), ref values[0]) & (LineBytes - 1)) / Unsafe.SizeOf<T>();
}
