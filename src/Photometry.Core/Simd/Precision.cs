using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Photometry.Core.Simd;

/// <summary>Converts between floats and doubles. A vector of floats is two vectors of doubles.</summary>
internal static class Precision
{
    [MethodImpl(AggressiveInlining)]
    public static double Widened<T>(T value)
        where T : unmanaged => typeof(T) == typeof(float) ? (float)(object)value : (double)(object)value;

    [MethodImpl(AggressiveInlining)]
    public static T Narrowed<T>(double value)
        where T : unmanaged => typeof(T) == typeof(float) ? (T)(object)(float)value : (T)(object)value;

    [MethodImpl(AggressiveInlining)]
    public static Lanes<double> Lower(this Lanes<float> lanes) =>
        Vector512.IsHardwareAccelerated ? new(Avx512F.ConvertToVector512Double(lanes.Wide.GetLower())) : new(Vector.WidenLower(lanes.Usual));

    [MethodImpl(AggressiveInlining)]
    public static Lanes<double> Upper(this Lanes<float> lanes) =>
        Vector512.IsHardwareAccelerated ? new(Avx512F.ConvertToVector512Double(lanes.Wide.GetUpper())) : new(Vector.WidenUpper(lanes.Usual));

    [MethodImpl(AggressiveInlining)]
    public static Lanes<float> Rounded(Lanes<double> lower, Lanes<double> upper) =>
        Vector512.IsHardwareAccelerated ? new(Vector512.Narrow(lower.Wide, upper.Wide)) : new(Vector.Narrow(lower.Usual, upper.Usual));
}
