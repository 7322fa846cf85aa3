using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>
/// The widest vector of floats or doubles that the processor has; .NET's <see cref="Vector{T}"/> stops at 256 bits. The compiler
/// drops the field that is not in use, so keep these in local variables only. A mask has all bits of a lane set, or none.
/// Loads and stores are <see cref="Unchecked"/>. .NET's MultiplyAddEstimate, MaxNative and MinNative are avoided: precompiled, they are slow calls.
/// </summary>
internal readonly struct Lanes<T>
    where T : unmanaged
{
    private readonly Vector512<T> wide;
    private readonly Vector<T> usual;

    [MethodImpl(AggressiveInlining)]
    public Lanes(Vector512<T> lanes)
    {
        Unsafe.SkipInit(out usual);
        wide = lanes;
    }

    [MethodImpl(AggressiveInlining)]
    public Lanes(Vector<T> lanes)
    {
        Unsafe.SkipInit(out wide);
        usual = lanes;
    }

    public static int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated ? Vector512<T>.Count : Vector<T>.Count;
    }

    /// <summary>0, 1, 2 and so on.</summary>
    public static Lanes<T> Indices
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated ? new(Vector512<T>.Indices) : new(Vector<T>.Indices);
    }

    /// <summary>The lanes, where 512-bit vectors are in use.</summary>
    public Vector512<T> Wide => wide;

    /// <summary>The lanes, where they are not.</summary>
    public Vector<T> Usual => usual;

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator +(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide + b.wide) : new(a.usual + b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator -(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide - b.wide) : new(a.usual - b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator *(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide * b.wide) : new(a.usual * b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator /(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide / b.wide) : new(a.usual / b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator &(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide & b.wide) : new(a.usual & b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator |(Lanes<T> a, Lanes<T> b) => Vector512.IsHardwareAccelerated ? new(a.wide | b.wide) : new(a.usual | b.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> operator ~(Lanes<T> a) => Vector512.IsHardwareAccelerated ? new(~a.wide) : new(~a.usual);

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> All(T value) => Vector512.IsHardwareAccelerated ? new(Vector512.Create(value)) : new(new Vector<T>(value));

    /// <summary>A value in every lane, rounded if need be.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> Near(double value) => All(Precision.Narrowed<T>(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes<T> Load(ReadOnlySpan<T> source, nint at = 0)
    {
        ref var first = ref Unchecked.At(source, at, Count);
        return Vector512.IsHardwareAccelerated ? new(Vector512.LoadUnsafe(in first)) : new(Vector.LoadUnsafe(in first));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<T> destination, nint at = 0)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            wide.StoreUnsafe(ref Unchecked.At(destination, at, Count));
        }
        else
        {
            usual.StoreUnsafe(ref Unchecked.At(destination, at, Count));
        }
    }

    /// <summary>This times a factor, plus a sum; in one rounding where the processor can.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> MultiplyAdd(Lanes<T> factor, Lanes<T> sum)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return new(typeof(T) == typeof(float)
                ? Avx512F.FusedMultiplyAdd(wide.AsSingle(), factor.wide.AsSingle(), sum.wide.AsSingle()).As<float, T>()
                : Avx512F.FusedMultiplyAdd(wide.AsDouble(), factor.wide.AsDouble(), sum.wide.AsDouble()).As<double, T>());
        }

        if (Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported)
        {
            return new(typeof(T) == typeof(float)
                ? Vector.FusedMultiplyAdd(usual.As<T, float>(), factor.usual.As<T, float>(), sum.usual.As<T, float>()).As<float, T>()
                : Vector.FusedMultiplyAdd(usual.As<T, double>(), factor.usual.As<T, double>(), sum.usual.As<T, double>()).As<double, T>());
        }

        return new((usual * factor.usual) + sum.usual);
    }

    /// <summary>If either is NaN, the result is <paramref name="other"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Max(Lanes<T> other)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return new(typeof(T) == typeof(float)
                ? Avx512F.Max(wide.AsSingle(), other.wide.AsSingle()).As<float, T>()
                : Avx512F.Max(wide.AsDouble(), other.wide.AsDouble()).As<double, T>());
        }

        return Avx2.IsSupported && Vector<T>.Count == Vector256<T>.Count && typeof(T) == typeof(float)
            ? new(Avx.Max(usual.AsVector256().AsSingle(), other.usual.AsVector256().AsSingle()).As<float, T>().AsVector())
            : new(Vector.ConditionalSelect(Vector.GreaterThan(usual, other.usual), usual, other.usual));
    }

    /// <summary>If either is NaN, the result is <paramref name="other"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Min(Lanes<T> other)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return new(typeof(T) == typeof(float)
                ? Avx512F.Min(wide.AsSingle(), other.wide.AsSingle()).As<float, T>()
                : Avx512F.Min(wide.AsDouble(), other.wide.AsDouble()).As<double, T>());
        }

        return Avx2.IsSupported && Vector<T>.Count == Vector256<T>.Count && typeof(T) == typeof(float)
            ? new(Avx.Min(usual.AsVector256().AsSingle(), other.usual.AsVector256().AsSingle()).As<float, T>().AsVector())
            : new(Vector.ConditionalSelect(Vector.LessThan(usual, other.usual), usual, other.usual));
    }

    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Abs() => Vector512.IsHardwareAccelerated ? new(Vector512.Abs(wide)) : new(Vector.Abs(usual));

    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Sqrt() => Vector512.IsHardwareAccelerated ? new(Vector512.Sqrt(wide)) : new(Vector.SquareRoot(usual));

    /// <summary>A mask. NaN is above nothing, and nothing is above NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Above(Lanes<T> limit) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.GreaterThan(wide, limit.wide)) : new(Vector.GreaterThan(usual, limit.usual));

    /// <summary>A mask, clear for NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> AtMost(Lanes<T> limit) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.LessThanOrEqual(wide, limit.wide)) : new(Vector.LessThanOrEqual(usual, limit.usual));

    /// <summary>A mask.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> IsFinite() => Near(double.PositiveInfinity).Above(Abs());

    /// <summary>Of a mask: one vector's lanes where it is set, and another's where it is clear.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes<T> Select(Lanes<T> whereSet, Lanes<T> whereClear) => Vector512.IsHardwareAccelerated
        ? new(Vector512.ConditionalSelect(wide, whereSet.wide, whereClear.wide))
        : new(Vector.ConditionalSelect(usual, whereSet.usual, whereClear.usual));

    /// <summary>Of a mask: whether any lane is set.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Any() => Vector512.IsHardwareAccelerated ? wide.AsInt32() != Vector512<int>.Zero : usual.As<T, int>() != Vector<int>.Zero;
}
