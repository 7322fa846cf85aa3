using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Photometry.Core.Simd;

namespace Photometry.Core.Statistics;

/// <summary>Quickselect with partitions that do not branch on the data: on noise, such a branch is mispredicted half the time.</summary>
internal static class Selection
{
    private const int SortBelow = 8;
    private const int VectorsFrom = 32;

    /// <summary>The value of the given zero-based rank, and the next larger (infinite if there is none). Reorders the values.</summary>
    public static (double Value, double Next) RankAndNext(Span<double> values, int rank)
    {
        var next = double.PositiveInfinity;
        var state = 0x9E3779B9u;
        using var spare = new Scratch<double>(Avx512F.IsSupported && values.Length >= VectorsFrom ? values.Length : 0);
        while (values.Length > SortBelow)
        {
            // Scattered samples keep the time linear on sorted, periodic and other ordered input.
            var pivot = Middle(Pick(values, ref state), Pick(values, ref state), Pick(values, ref state));
            var below = Avx512F.IsSupported && values.Length >= VectorsFrom ? PackBelow(values, pivot, spare.Span) : MoveBelow(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                next = pivot;
                continue;
            }

            if (below == 0)
            {
                below = MoveBelow(values, Math.BitIncrement(pivot));
                if (rank + 1 < below)
                {
                    return (pivot, pivot);
                }

                if (rank < below)
                {
                    return (pivot, Least(values[below..], next));
                }
            }

            values = values[below..];
            rank -= below;
        }

        InsertionSort(values);
        return (values[rank], rank + 1 < values.Length ? values[rank + 1] : next);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pick(Span<double> values, ref uint state)
    {
        state = (state * 1664525) + 1013904223;
        return values[(int)(((ulong)state * (uint)values.Length) >> 32)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Middle(double a, double b, double c) =>
        Arithmetic.Max(Arithmetic.Min(a, b), Arithmetic.Min(Arithmetic.Max(a, b), c));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MoveBelow(Span<double> values, double pivot)
    {
        ref var first = ref MemoryMarshal.GetReference(values);
        nint below = 0;
        for (nint i = 0; i < values.Length; i++)
        {
            var value = Unsafe.Add(ref first, i);
            Unsafe.Add(ref first, i) = Unsafe.Add(ref first, below);
            Unsafe.Add(ref first, below) = value;
            below += value < pivot ? 1 : 0;
        }

        return (int)below;
    }

    /// <summary>The same as <see cref="MoveBelow"/>, eight at a time. The larger values wait in a spare buffer of the same length.</summary>
    private static int PackBelow(Span<double> values, double pivot, Span<double> spare)
    {
        ref var first = ref MemoryMarshal.GetReference(values);
        ref var firstSpare = ref MemoryMarshal.GetReference(spare);
        var pivots = Vector512.Create(pivot);
        int below = 0, i = 0;
        for (; i + Vector512<double>.Count <= values.Length; i += Vector512<double>.Count)
        {
            // Both stores begin at or before i, so they end inside what has been read.
            var eight = Vector512.LoadUnsafe(ref first, (nuint)i);
            Avx512F.Compress(eight, Vector512.LessThan(eight, pivots), eight).StoreUnsafe(ref first, (nuint)below);
            Avx512F.Compress(eight, Vector512.GreaterThanOrEqual(eight, pivots), eight).StoreUnsafe(ref firstSpare, (nuint)(i - below));
            below += BitOperations.PopCount(Vector512.LessThan(eight, pivots).ExtractMostSignificantBits());
        }

        for (; i < values.Length; i++)
        {
            var value = values[i];
            values[below] = spare[i - below] = value;
            below += value < pivot ? 1 : 0;
        }

        spare[..(values.Length - below)].CopyTo(values[below..]);
        return below;
    }

    private static double Least(ReadOnlySpan<double> values, double least)
    {
        foreach (var value in values)
        {
            least = Math.Min(least, value);
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void InsertionSort(Span<double> values)
    {
        for (var i = 1; i < values.Length; i++)
        {
            var value = values[i];
            for (var j = 0; j < i; j++)
            {
                (values[j], value) = (Arithmetic.Min(values[j], value), Arithmetic.Max(values[j], value));
            }

            values[i] = value;
        }
    }
}
