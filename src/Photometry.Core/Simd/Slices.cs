using System.Runtime.CompilerServices;

namespace Photometry.Core.Simd;

/// <summary>
/// Checked slices for code that runs on every frame. The precompiler cannot see that .NET's own checks never return when they
/// fail, and so moves every running sum from its register to memory around them.
/// </summary>
internal static class Slices
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Part<T>(this Span<T> values, int start, int length)
    {
        Check(start, length, values.Length);
        return Unchecked.Slice(values, start, length);
    }

    /// <summary>Throws unless a stretch lies within a whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Check(int start, int length, int whole)
    {
        if ((ulong)(uint)start + (uint)length > (uint)whole)
        {
            Refuse();
        }
    }

    private static void Refuse() => throw new ArgumentException("The slice does not fit.");
}
