using System.Buffers;
using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>The two images that a frame is interpolated from, and the second's share.</summary>
internal readonly record struct FramePlace(int Left, int Right, double Share);

/// <summary>Images at a few times, between which each frame of a series is interpolated. Bins are themselves binned while there are enough.</summary>
internal sealed class BinnedFrames : IDisposable
{
    // A frame has a part in its own bin, which takes this share off its difference's variance, over the frames in the bin.
    private const double OwnShare = 1.5 - (2.0 / 3);

    // In steps. No bin or interpolation crosses a longer gap.
    private const double LongestGap = 4.5;

    private readonly int pixels;
    private readonly float[] images;
    private readonly FramePlace[] places;

    private BinnedFrames(int frames, int bins, int pixels)
    {
        this.pixels = pixels;
        Count = bins;

        // The padding lets a kernel read whole vectors from the last image.
        images = ArrayPool<float>.Shared.Rent((bins * pixels) + PixelCube.Padding);
        places = new FramePlace[frames];
    }

    /// <summary>The number of images.</summary>
    public int Count { get; }

    /// <summary>The images, as a series to be fitted in its turn; null if they are not bins.</summary>
    public FrameSeries? Bins { get; private set; }

    /// <summary>The bins of <see cref="Bins"/>; null if they are too few.</summary>
    public BinnedFrames? Coarser { get; private set; }

    /// <summary>The variance of a frame's difference from its interpolated image, over the frame's own.</summary>
    public double NoiseShare => Bins is null ? 1 : 1 - (OwnShare / SeriesConstants.FramesPerBin);

    /// <summary>An image for each frame, for the caller to fill.</summary>
    public static BinnedFrames ForEachFrame(FrameSeries series)
    {
        var binned = new BinnedFrames(series.Count, series.Count, series.Cube.Shape.PixelCount);
        for (var frame = 0; frame < series.Count; frame++)
        {
            binned.places[frame] = new(frame, frame, 0);
        }

        return binned;
    }

    /// <summary>Bins a series; null if it is too short, or so broken up by gaps and outbursts that bins would not halve it.</summary>
    public static BinnedFrames? Of(FrameSeries series, DetectorNoise noise)
    {
        var stretches = Stretches(series);
        var count = stretches.Sum(stretch => stretch.Bins);
        if (series.Count < SeriesConstants.LeastToBin || 2 * count > series.Count)
        {
            return null;
        }

        var pixels = series.Cube.Shape.PixelCount;
        var binned = new BinnedFrames(series.Count, count, pixels);
        var binner = new FrameBinner(pixels, noise);
        var rows = new int[count];
        var days = new double[count];
        var cadences = new int[count];
        var inOutburst = new bool[series.InOutburst.IsEmpty ? 0 : count];
        var bin = 0;
        foreach (var (first, frames, bins) in stretches)
        {
            for (var i = 0; i < bins; i++, bin++)
            {
                var (from, to) = ((int)((long)i * frames / bins), (int)((i + 1L) * frames / bins));
                (days[bin], cadences[bin]) = binner.Average(series, first + from, to - from, binned.images.AsSpan(bin * pixels));
                rows[bin] = bin;
            }

            if (series.IsInOutburst(first))
            {
                inOutburst.AsSpan(bin - bins, bins).Fill(true);
            }

            binned.Place(series.Days.Span, first, frames, days, bin - bins, bin - 1);
        }

        var cube = new PixelCube(series.Cube.Shape, count, binned.images.AsMemory(0, count * pixels));
        binned.Bins = new(cube, rows, days, SeriesConstants.FramesPerBin * series.StepDays, cadences, inOutburst);
        binned.Coarser = Of(binned.Bins, noise);
        return binned;
    }

    public FramePlace PlaceOf(int frame) => places[frame];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Image(int bin) => images.Part(bin * pixels, pixels);

    /// <summary>An image to be read in whole vectors. The lanes after its last pixel must be masked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> PaddedImage(int bin) => images.Part(bin * pixels, SingleMatrix.Padded(pixels));

    public void Dispose()
    {
        Bins?.Cube.Release();
        Coarser?.Dispose();
        ArrayPool<float>.Shared.Return(images);
    }

    /// <summary>The runs of frames between gaps. An outburst is a run of its own, so that it reaches no other frame's reference.</summary>
    private static List<Stretch> Stretches(FrameSeries series)
    {
        const int PerBin = SeriesConstants.FramesPerBin;
        var stretches = new List<Stretch>();
        var days = series.Days.Span;
        var inOutburst = series.InOutburst.Span;
        var longest = LongestGap * series.StepDays;
        for (int first = 0, end = 1; end <= days.Length; end++)
        {
            if (end == days.Length || days[end] - days[end - 1] > longest || (!inOutburst.IsEmpty && inOutburst[end] != inOutburst[first]))
            {
                stretches.Add(new(first, end - first, Math.Max(1, (end - first + (PerBin / 2)) / PerBin)));
                first = end;
            }
        }

        return stretches;
    }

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
            places[frame] = new(left, right, span > 0 ? Arithmetic.Min(Arithmetic.Max((days[frame] - binDays[left]) / span, -0.5), 1.5) : 0);
        }
    }

    private sealed record Stretch(int First, int Frames, int Bins);
}
