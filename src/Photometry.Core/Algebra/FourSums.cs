using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>Four running sums of vectors, which the compiler keeps in registers. In memory, the four lie a step apart.</summary>
internal struct FourSums<T>
    where T : unmanaged
{
    private Lanes<T> a;
    private Lanes<T> b;
    private Lanes<T> c;
    private Lanes<T> d;

    /// <summary>Not <c>default</c>, which would also clear the room of the vectors that are not in use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Zero(out FourSums<T> sums)
    {
        Unsafe.SkipInit(out sums);
        sums.a = Lanes<T>.All(default);
        sums.b = Lanes<T>.All(default);
        sums.c = Lanes<T>.All(default);
        sums.d = Lanes<T>.All(default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load(ReadOnlySpan<T> first, nint step)
    {
        a = Lanes<T>.Load(first);
        b = Lanes<T>.Load(first, step);
        c = Lanes<T>.Load(first, 2 * step);
        d = Lanes<T>.Load(first, 3 * step);
    }

    /// <summary>Adds to each a factor times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Lanes<T> factor, ReadOnlySpan<T> first, nint step) =>
        Add(factor, Lanes<T>.Load(first), Lanes<T>.Load(first, step), Lanes<T>.Load(first, 2 * step), Lanes<T>.Load(first, 3 * step));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Lanes<T> factor, Lanes<T> first, Lanes<T> second, Lanes<T> third, Lanes<T> fourth)
    {
        a = factor.MultiplyAdd(first, a);
        b = factor.MultiplyAdd(second, b);
        c = factor.MultiplyAdd(third, c);
        d = factor.MultiplyAdd(fourth, d);
    }

    /// <summary>Writes the total of each sum's lanes to four numbers in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void StoreTotals(Span<T> totals) => LaneSums.Store(a, b, c, d, totals);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(Span<T> first, nint step)
    {
        a.Store(first);
        b.Store(first, step);
        c.Store(first, 2 * step);
        d.Store(first, 3 * step);
    }
}
