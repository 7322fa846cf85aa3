using System.Numerics;

namespace Photometry.Core.Simd;

/// <summary>
/// A vector of doubles of some width. A kernel is written once against this interface, and the JIT compiles a copy for
/// each width. Loads and stores are unchecked. A mask has all bits of a lane set, or none.
/// </summary>
internal interface ILanes<T> :
    IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IDivisionOperators<T, T, T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Broadcast(double value);

    static abstract T Load(ref readonly double source, int offset);

    /// <summary>Loads <see cref="Count"/> floats and widens them.</summary>
    static abstract T Load(ref readonly float source, int offset);

    static abstract void Store(T value, ref double destination, int offset);

    /// <summary>a × b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>The result for NaN depends on the processor.</summary>
    static abstract T Max(T a, T b);

    static abstract T Abs(T value);

    static abstract T GreaterThan(T a, T b);

    static abstract T IsFinite(T value);

    static abstract T Select(T mask, T whereSet, T whereClear);

    static abstract bool Any(T mask);

    static abstract double Sum(T value);
}
