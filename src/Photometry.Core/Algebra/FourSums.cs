using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>Four running sums of vectors, which the JIT keeps in registers.</summary>
internal struct FourSums<T>
    where T : struct, ILanes<T>
{
    private T a;
    private T b;
    private T c;
    private T d;

    /// <summary>Adds to each a factor times a vector; the vectors lie <paramref name="step"/> doubles apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T factor, ref double first, nint step) => Add(
        factor, T.Load(in first, 0), T.Load(in Unsafe.Add(ref first, step), 0), T.Load(in Unsafe.Add(ref first, 2 * step), 0), T.Load(in Unsafe.Add(ref first, 3 * step), 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T factor, T first, T second, T third, T fourth)
    {
        a = T.MultiplyAdd(factor, first, a);
        b = T.MultiplyAdd(factor, second, b);
        c = T.MultiplyAdd(factor, third, c);
        d = T.MultiplyAdd(factor, fourth, d);
    }

    /// <summary>Writes the total of each sum's lanes to four doubles in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Sum(ref double totals)
    {
        totals = T.Sum(a);
        Unsafe.Add(ref totals, 1) = T.Sum(b);
        Unsafe.Add(ref totals, 2) = T.Sum(c);
        Unsafe.Add(ref totals, 3) = T.Sum(d);
    }

    /// <summary>Adds the sums to four vectors that lie <paramref name="step"/> doubles apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(ref double target, int step)
    {
        T.Store(T.Load(in target, 0) + a, ref target, 0);
        T.Store(T.Load(in target, step) + b, ref target, step);
        T.Store(T.Load(in target, 2 * step) + c, ref target, 2 * step);
        T.Store(T.Load(in target, 3 * step) + d, ref target, 3 * step);
    }
}
