using System.Runtime.Intrinsics;

namespace Photometry.Core.Simd;

/// <summary>The vector widths that kernels are compiled for. Any width runs anywhere, in software if need be.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

/// <summary>What this machine's processor offers.</summary>
internal static class Processor
{
    /// <summary>The widest vectors that run in hardware.</summary>
    public static readonly VectorWidth Width =
        Vector512.IsHardwareAccelerated ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;
}
