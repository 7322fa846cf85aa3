using System.Buffers;
using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Imaging;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// What each frame of a series is expected to be: images at a few times with their fitted terms, to be interpolated. A
/// frame's fit finds only its change from that image, so whatever the images hold, the change makes up the rest.
/// </summary>
internal sealed class ReferenceFrames : IDisposable
{
    /// <summary>The usual number of frames in a bin.</summary>
    public const int FramesPerBin = 8;

    // A frame has a part in its own bin, which takes this share off its change's variance: (1.5 − 2/3) / 8.
    private const double OwnShare = 0.104;

    // In steps. No bin or interpolation crosses a longer gap.
    private const double LongestGap = 4.5;

    private readonly int pixels;
    private readonly float[] images;
    private readonly double[] states;
    private readonly int stateLength;

    // For each frame, its two bins and the second's share.
    private readonly int[] places;
    private readonly double[] shares;

    private ReferenceFrames(int frames, int bins, int pixels, int stateLength)
    {
        this.pixels = pixels;
        this.stateLength = stateLength;

        // The padding lets a kernel read whole vectors from the last image.
        images = ArrayPool<float>.Shared.Rent((bins * pixels) + RowMatrix.Block);
        states = ArrayPool<double>.Shared.Rent(bins * stateLength);
        places = ArrayPool<int>.Shared.Rent(2 * frames);
        shares = ArrayPool<double>.Shared.Rent(frames);
    }

    /// <summary>The images, as a series to be fitted in its turn; null if they are not bins.</summary>
    public FrameSeries? Bins { get; private set; }

    /// <summary>The variance of a frame's change, over the frame's own.</summary>
    public double NoiseShare => Bins is null ? 1 : 1 - OwnShare;

    /// <summary>A reference with an image and a state for each frame, for the caller to fill.</summary>
    public static ReferenceFrames ForEachFrame(FrameSeries series, int stateLength)
    {
        var reference = new ReferenceFrames(series.Count, series.Count, series.Cube.Shape.PixelCount, stateLength);
        for (var frame = 0; frame < series.Count; frame++)
        {
            reference.SetPlace(frame, frame, frame, 0);
        }

        return reference;
    }

    /// <summary>Bins a series. The bins' states are for the caller to fill.</summary>
    public static ReferenceFrames Binned(FrameSeries series, DetectorNoise noise, int stateLength)
    {
        var stretches = Stretches(series);
        var count = stretches.Sum(stretch => stretch.Bins);
        var pixels = series.Cube.Shape.PixelCount;
        var reference = new ReferenceFrames(series.Count, count, pixels, stateLength);
        var binner = new FrameBinner(pixels, noise);
        var rows = new int[count];
        var days = new double[count];
        var cadences = new int[count];
        var bin = 0;
        foreach (var (first, frames, bins) in stretches)
        {
            for (var i = 0; i < bins; i++, bin++)
            {
                var (from, to) = ((int)((long)i * frames / bins), (int)((i + 1L) * frames / bins));
                (days[bin], cadences[bin]) = binner.Average(series, first + from, to - from, reference.Image(bin));
                rows[bin] = bin;
            }

            reference.Place(series.Days.Span, first, frames, days, bin - bins, bin - 1);
        }

        reference.Bins = new(new(series.Cube.Shape, count, reference.images.AsMemory(0, count * pixels)), rows, days, FramesPerBin * series.StepDays, cadences);
        return reference;
    }

    /// <summary>The two bins that a frame is interpolated from, and the second's share.</summary>
    public (int Left, int Right, double Share) PlaceOf(int frame) => (places[2 * frame], places[(2 * frame) + 1], shares[frame]);

    public Span<float> Image(int bin) => images.AsSpan(bin * pixels, pixels);

    /// <summary>The fit of a bin, laid out as <see cref="FrameState.All"/>.</summary>
    public Span<double> State(int bin) => states.AsSpan(bin * stateLength, stateLength);

    public void Dispose()
    {
        ArrayPool<float>.Shared.Return(images);
        ArrayPool<double>.Shared.Return(states);
        ArrayPool<double>.Shared.Return(shares);
        ArrayPool<int>.Shared.Return(places);
    }

    private void SetPlace(int frame, int left, int right, double share) => (places[2 * frame], places[(2 * frame) + 1], shares[frame]) = (left, right, share);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Stretch> Stretches(FrameSeries series)
    {
        var stretches = new List<Stretch>();
        var days = series.Days.Span;
        for (int first = 0, end = 1; end <= days.Length; end++)
        {
            if (end == days.Length || days[end] - days[end - 1] > LongestGap * series.StepDays)
            {
                stretches.Add(new(first, end - first, Math.Max(1, (end - first + (FramesPerBin / 2)) / FramesPerBin)));
                first = end;
            }
        }

        return stretches;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ReadOnlySpan<double> days, int first, int frames, double[] binDays, int firstBin, int lastBin)
    {
        for (int frame = first, left = firstBin; frame < first + frames; frame++)
        {
            while (left + 1 < lastBin && binDays[left + 1] <= days[frame])
            {
                left++;
            }

            // The line goes on for half a bin past either end, where a camera that is settling changes fastest.
            var right = Math.Min(left + 1, lastBin);
            var span = binDays[right] - binDays[left];
            SetPlace(frame, left, right, span > 0 ? Math.Clamp((days[frame] - binDays[left]) / span, -0.5, 1.5) : 0);
        }
    }

    private sealed record Stretch(int First, int Frames, int Bins);
}
