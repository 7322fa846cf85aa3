using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Estimation;

/// <summary>One frame as <see cref="JointKernel{T}"/> reads it. The three images are of one length, in whole vectors.</summary>
internal readonly ref struct JointPixels<T>
    where T : unmanaged
{
    /// <param name="values">The frame, with NaN or infinity for a pixel to leave out and in the padding. Those become 0.</param>
    /// <param name="present">Room for <see cref="Present"/>.</param>
    /// <param name="shares">The fraction of the star's flux in each pixel; finite in the padding.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public JointPixels(Span<T> values, Span<T> present, ReadOnlySpan<T> shares)
    {
        Values = values;
        Present = present.Part(0, values.Length);
        Shares = shares[..values.Length];
        Lanes<T> count = default, one = Lanes<T>.Near(1);
        for (nint at = 0; at < values.Length; at += Lanes<T>.Count)
        {
            var value = Lanes<T>.Load(values, at);
            var finite = value.IsFinite();
            (finite & value).Store(values, at);
            (finite & one).Store(present, at);
            count += finite & one;
        }

        Used = (int)count.Sum();
    }

    public ReadOnlySpan<T> Values { get; }

    /// <summary>1 for a pixel that is there, and 0 for one that is not.</summary>
    public ReadOnlySpan<T> Present { get; }

    public ReadOnlySpan<T> Shares { get; }

    /// <summary>The number of pixels that are there.</summary>
    public int Used { get; }

    /// <summary>A pixel's counts are (its value + <see cref="Offset"/>) × this. Leaving that undone keeps a float's digits.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>See <see cref="Scale"/>.</summary>
    public double Offset { get; init; }
}
