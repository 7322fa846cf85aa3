using System.Runtime.CompilerServices;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Photometry.Core.Centroiding;

/// <summary>A star's shift from its mean position on each of a list of frames, in pixels.</summary>
internal readonly ref struct Track(Span<double> x, Span<double> xError, Span<double> y, Span<double> yError)
{
    public Span<double> X { get; } = x;

    public Span<double> XError { get; } = xError;

    public Span<double> Y { get; } = y;

    public Span<double> YError { get; } = yError;
}

/// <summary>
/// Tracks an isolated star from its own pixels. Shifts are measured by a <see cref="ShiftFilter"/> and smoothed; frames whose
/// star turns out to be far from where the filter was linearised are measured again from a nearer node.
/// </summary>
internal sealed class MotionTracker
{
    // All in pixels.
    private const double NodeSpacing = 0.125;
    private const double NodeReach = 0.1;
    private const double MaxStep = 0.75;
    private const double MaxShift = 3;

    private const int MaxRounds = 8;

    // Below this signal to noise in one frame, a shift is no better known than the star's own width.
    private const double LeastSignalToNoise = 2;

    private readonly StarImage image;
    private readonly IPixelResponse prf;
    private readonly StarProfile star;
    private readonly ShiftFilter central;
    private readonly Dictionary<long, ShiftFilter> filters = [];

    public MotionTracker(StarImage image, IPixelResponse prf, StarProfile star)
    {
        this.image = image;
        this.prf = prf;
        this.star = star;
        filters[0] = central = new(image, prf, star, star.Position);
    }

    /// <summary>Whether the star is bright enough, and the stamp large enough, to follow.</summary>
    public bool CanFollow => central.IsDetermined && central.Typical.X > LeastSignalToNoise * Math.Sqrt(central.FluxVariance);

    /// <param name="cube">The frames.</param>
    /// <param name="rows">The frames to follow the star through, in time order.</param>
    /// <param name="days">Their times.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    /// <param name="track">Receives one entry for each of <paramref name="rows"/>.</param>
    public void Follow(PixelCube cube, ReadOnlySpan<int> rows, ReadOnlySpan<double> days, double cadenceDays, Track track)
    {
        var n = rows.Length;
        using var scratch = new Scratch<double>(5 * n);
        var raw = new Measurements(scratch.Span, n);
        track.X.Clear();
        track.Y.Clear();
        for (var round = 0; round < MaxRounds && Measure(cube, rows, track, raw, all: round == 0); round++)
        {
            MotionSmoother.Run(days, raw.X, raw.Weights, cadenceDays, track.X, track.XError);
            MotionSmoother.Run(days, raw.Y, raw.Weights, cadenceDays, track.Y, track.YError);
        }

        var (xScale, yScale) = (Math.Sqrt(2 * central.XShare), Math.Sqrt(2 * (1 - central.XShare)));
        for (var i = 0; i < n; i++)
        {
            track.XError[i] *= xScale;
            track.YError[i] *= yScale;
        }
    }

    /// <summary>Measures the frames that are out of reach of their last node, and says whether there were any.</summary>
    private bool Measure(PixelCube cube, ReadOnlySpan<int> rows, Track track, Measurements raw, bool all)
    {
        // A faint star's own flux on a frame is too noisy to divide by, so it is drawn towards the typical flux.
        var typical = central.Typical;
        var fluxGain = typical.X * typical.X / ((typical.X * typical.X) + (100 * central.FluxVariance));

        // No single frame may dominate the running mean.
        var heaviest = 100 * typical.X * typical.X / central.ProductVariance;
        var any = false;
        for (var i = 0; i < rows.Length; i++)
        {
            if (!all && Math.Abs(track.X[i] - raw.NodeX[i]) <= NodeReach && Math.Abs(track.Y[i] - raw.NodeY[i]) <= NodeReach)
            {
                continue;
            }

            any = true;
            var (column, row) = all ? (0, 0) : ((int)Math.Round(track.X[i] / NodeSpacing), (int)Math.Round(track.Y[i] / NodeSpacing));
            var filter = all ? central : FilterAt(column, row);
            cube.PrefetchAfter(rows[i]);
            var sums = filter.Measure(cube, rows[i]);
            var flux = typical.X + (fluxGain * (sums.Flux - typical.X));
            var sound = filter.IsDetermined && flux > 0.05 * typical.X && double.IsFinite(sums.Flux);

            // What neighbours and the PRF's error add to the median image's sums is no motion, and is taken off.
            (raw.NodeX[i], raw.NodeY[i]) = (column * NodeSpacing, row * NodeSpacing);
            raw.X[i] = sound ? Bounded(raw.NodeX[i] + Bounded((sums.X - typical.Y) / flux, MaxStep), MaxShift) : 0;
            raw.Y[i] = sound ? Bounded(raw.NodeY[i] + Bounded((sums.Y - typical.Z) / flux, MaxStep), MaxShift) : 0;
            raw.Weights[i] = sound && sums.Variance > 0 ? Arithmetic.Min(flux * flux / sums.Variance, heaviest) : 0;
        }

        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Bounded(double value, double bound) => Arithmetic.Min(Arithmetic.Max(value, -bound), bound);

    private ShiftFilter FilterAt(int column, int row)
    {
        var key = ((long)row << 32) + column;
        return filters.TryGetValue(key, out var filter)
            ? filter
            : filters[key] = new(image, prf, star, star.Position.Offset(column * NodeSpacing, row * NodeSpacing));
    }

    /// <summary>Each frame's shift, its inverse variance, and the node it was measured from.</summary>
    private readonly ref struct Measurements(Span<double> store, int count)
    {
        public Span<double> X { get; } = store[..count];

        public Span<double> Y { get; } = store.Slice(count, count);

        public Span<double> Weights { get; } = store.Slice(2 * count, count);

        public Span<double> NodeX { get; } = store.Slice(3 * count, count);

        public Span<double> NodeY { get; } = store.Slice(4 * count, count);
    }
}
