using Photometry.Core.Algebra;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;

namespace Photometry.Core.Signals;

/// <summary>Cadences in equal bins of about half an hour, so that a search costs the same at any cadence. An empty bin has NaN in a series.</summary>
internal sealed class EvenFrames
{
    private const double UsualBinDays = 1.0 / 48;

    // Three years of usual bins. A wild time makes the bins longer, and cannot exhaust the memory.
    private const int MostBins = 50_000;

    private readonly CadenceList cadences;

    // Each bin's part of the cadences; empty if it has under half of its own.
    private readonly Range[] members;

    /// <param name="cadences">At least one.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    public EvenFrames(CadenceList cadences, double cadenceDays)
    {
        this.cadences = cadences;
        var span = cadences.Days[^1] - cadences.Days[0];
        CadencesInBin = Math.Max(Math.Round(Math.Max(UsualBinDays, span / MostBins) / cadenceDays), 1);
        BinDays = CadencesInBin * cadenceDays;
        var start = cadences.Days[0] - (cadenceDays / 2);
        Days = new double[(int)((span + cadenceDays) / BinDays) + 1];
        members = new Range[Days.Length];
        for (var bin = 0; bin < Days.Length; bin++)
        {
            Days[bin] = start + ((bin + 0.5) * BinDays);
            var range = cadences.Between(start + (bin * BinDays), start + ((bin + 1) * BinDays));
            members[bin] = 2 * (range.End.Value - range.Start.Value) >= CadencesInBin ? range : default;
        }
    }

    public double CadencesInBin { get; }

    public double BinDays { get; }

    /// <summary>The middle of each bin.</summary>
    public double[] Days { get; }

    /// <summary>The bins that hold cadences.</summary>
    public CadenceList Filled => field ??= Where(_ => true);

    /// <summary>The bins that hold cadences and meet a condition.</summary>
    public CadenceList Where(Predicate<int> condition)
    {
        var bins = new List<int>(Days.Length);
        for (var bin = 0; bin < Days.Length; bin++)
        {
            if (!RowsOf(bin).IsEmpty && condition(bin))
            {
                bins.Add(bin);
            }
        }

        int[] rows = [.. bins];
        return new(rows, Array.ConvertAll(rows, bin => Days[bin]));
    }

    /// <summary>Each bin's mean of a series that has one entry for each row of the file.</summary>
    public double[] Average(ReadOnlySpan<double> series)
    {
        var means = new double[Days.Length];
        for (var bin = 0; bin < means.Length; bin++)
        {
            var rows = RowsOf(bin);
            var sum = 0.0;
            foreach (var row in rows)
            {
                sum += series[row];
            }

            means[bin] = sum / rows.Length;
        }

        return means;
    }

    /// <summary>Each bin's mean frame less the usual one, which keeps sums of pixels within single precision.</summary>
    /// <param name="cube">The cadences' frames.</param>
    /// <param name="median">Each pixel's usual rate, e-/s; NaN leaves it out.</param>
    /// <param name="noise">That of one cadence.</param>
    /// <param name="prf">The shape of a source.</param>
    public DifferencePixels Pixels(PixelCube cube, double[] median, DetectorNoise noise, IPixelResponse prf)
    {
        var usual = Array.ConvertAll(median, rate => (float)rate);
        var rates = new float[(Days.Length * usual.Length) + PixelCube.Padding];
        foreach (var bin in Filled.Rows)
        {
            var rows = RowsOf(bin);
            var mean = rates.AsSpan(bin * usual.Length, usual.Length);
            foreach (var row in rows)
            {
                Elementwise.AddScaledDifference(cube.Frame(row), usual, 1.0 / rows.Length, mean);
            }

            for (var pixel = 0; pixel < mean.Length; pixel++)
            {
                mean[pixel] = float.IsFinite(mean[pixel]) ? mean[pixel] : 0;
            }
        }

        var binned = new PixelCube(cube.Shape, Days.Length, rates.AsMemory(..^PixelCube.Padding));
        return new(binned, median, new(CadencesInBin * noise.LiveSeconds, CadencesInBin * noise.ReadVariance), prf);
    }

    private ReadOnlySpan<int> RowsOf(int bin) => cadences.Rows.AsSpan(members[bin]);
}
