using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>
/// The fastest multiply-add, maximum and minimum that a processor has. .NET's own (MultiplyAddEstimate, MaxNative and MinNative)
/// become slow calls in precompiled code, because their results depend on the processor. A NaN gives either argument or NaN.
/// </summary>
internal static class Arithmetic
{
    /// <summary>Whether a multiplication and an addition are one instruction.</summary>
    public static bool IsFused
    {
        [MethodImpl(AggressiveInlining)]
        get => Fma.IsSupported || AdvSimd.IsSupported;
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> c) => IsFused ? Vector.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> a, Vector<double> b, Vector<double> c) => IsFused ? Vector.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> Max(Vector<float> a, Vector<float> b) =>
        Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count ? Avx.Max(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<float> Min(Vector<float> a, Vector<float> b) =>
        Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count ? Avx.Min(a.AsVector256(), b.AsVector256()).AsVector() : Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Max(Vector<double> a, Vector<double> b) => Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Min(Vector<double> a, Vector<double> b) => Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    /// <summary>It does not branch, which on noise would be mispredicted half the time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Max(double a, double b) =>
        Sse2.IsSupported ? Sse2.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar() : Math.Max(a, b);

    [MethodImpl(AggressiveInlining)]
    public static double Min(double a, double b) =>
        Sse2.IsSupported ? Sse2.MinScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar() : Math.Min(a, b);
}
