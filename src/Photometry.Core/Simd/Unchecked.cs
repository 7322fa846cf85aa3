using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>The only way into memory without a bounds check. A Debug build asserts every bound; a Release build trusts the caller.</summary>
internal static class Unchecked
{
    private const int LineBytes = 64;

    /// <summary>The first of so many values that are about to be read or written.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ref T At<T>(ReadOnlySpan<T> values, nint start, nint count = 1)
    {
        Debug.Assert(start >= 0 && count >= 0 && start + count <= values.Length, "An unchecked access is out of bounds.");
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(values), start);
    }

    [MethodImpl(AggressiveInlining)]
    public static Span<T> Slice<T>(Span<T> values, nint start, int length) => MemoryMarshal.CreateSpan(ref At(values, start, length), length);

    /// <summary>The values from one on.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Span<T> From<T>(this Span<T> values, nint start) => Slice(values, start, values.Length - (int)start);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<T> From<T>(this ReadOnlySpan<T> values, nint start) =>
        MemoryMarshal.CreateReadOnlySpan(ref At(values, start, 0), values.Length - (int)start);

    /// <summary>Has values fetched into the cache. It is only a hint, so an address that the collector has outdated does no harm.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe void Prefetch(ReadOnlySpan<float> values)
    {
        var line = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(values));
        for (var end = line + (sizeof(float) * values.Length) + LineBytes; Sse.IsSupported && line < end; line += LineBytes)
        {
            Sse.Prefetch1(line);
        }
    }
}
