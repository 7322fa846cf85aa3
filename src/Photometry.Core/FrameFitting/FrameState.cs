using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>The part of a frame's fit that is handed from a bin down to its frames. It is one vector, to be interpolated whole.</summary>
internal sealed class FrameState(int terms)
{
    private readonly int stride = RowMatrix.Padded(terms);
    private readonly RowMatrix values = new(1, (2 * RowMatrix.Padded(terms)) + RowMatrix.Block, pinned: true);

    public Span<double> All
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values[0];
    }

    /// <summary>The value of each <see cref="Term"/>.</summary>
    public Span<double> Terms
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => All.Part(0, stride);
    }

    /// <summary>The value that each term would have without its own prior: noisier, but a change keeps its whole size.</summary>
    public Span<double> Unregularised
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => All.Part(stride, stride);
    }

    /// <summary>The variance of the shift along a row, in px².</summary>
    public ref double VarianceX
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref All[2 * stride];
    }

    /// <summary>The variance of the shift along a column, in px².</summary>
    public ref double VarianceY
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref All[(2 * stride) + 1];
    }

    /// <summary>The terms' <see cref="Term.Light"/>; set for bins only.</summary>
    public ref double Light
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref All[^1];
    }

    /// <summary>The <see cref="Light"/> of a stored copy of <see cref="All"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LightOf(ReadOnlySpan<double> all) => all[^1];
}
