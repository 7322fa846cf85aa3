using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Problems;
using Pipeline.Stages.Products;
using static System.FormattableString;

namespace Pipeline.Stages.PixelFiles;

/// <summary>A file's cadence and noise model. EXPOSURE and LIVETIME are never used: they mean a cadence in some files and a sector in others.</summary>
/// <param name="Noise">The live time and read variance of one cadence.</param>
/// <param name="CadenceDays">The time from one cadence to the next.</param>
internal sealed record Exposure(DetectorNoise Noise, double CadenceDays)
{
    private const double SecondsPerDay = 86400;

    // A TESS frame collects light for 1.98 s.
    private const double FrameSeconds = 1.98;

    private static readonly string[] ReadNoiseKeywords = ["READNOIA", "READNOIB", "READNOIC", "READNOID"];

    /// <param name="path">The file, for messages.</param>
    /// <param name="headers">Its headers.</param>
    /// <param name="time">Its TIME column.</param>
    /// <param name="output">The CCD output that reads the target, 0 to 3 for A to D; null if unknown.</param>
    /// <param name="facts">What the user supplied.</param>
    /// <param name="warnings">Receives what was assumed.</param>
    /// <exception cref="InputException">Neither the headers nor the user give the live time or the read noise.</exception>
    public static Exposure Of(string path, ProductHeaders headers, ReadOnlySpan<double> time, int? output, SuppliedFacts facts, ICollection<string> warnings)
    {
        var declared = Within(headers.Number("TIMEDEL"), 1e-7, 100);
        var step = Within(UsualStep(time), 1e-7, 100);
        var frame = Within(headers.Number("INT_TIME"), 1e-3, 1e5);
        var reads = Within(headers.Number("NREADOUT"), 1, 1e6);
        var live = LiveSeconds(reads * frame, declared * SecondsPerDay * Within(headers.Number("DEADC"), 0.01, 1), reads, facts, warnings);
        var readNoise = ReadNoise(headers, output, facts, warnings);
        if (live is not { } seconds || readNoise is not { } electrons)
        {
            throw Missing(path, live is null, readNoise is null);
        }

        // The times decide where TIMEDEL does not describe them, as when rows have been thinned.
        var cadence = declared is { } days && !(Math.Abs((step ?? days) - days) > 0.05 * days) ? days : step ?? (seconds / SecondsPerDay);
        if (seconds > 1.05 * cadence * SecondsPerDay)
        {
            warnings.Add(Invariant($"The live time, {seconds:0.##} s, is longer than the {cadence * SecondsPerDay:0.##} s between cadences, so the errors may be too low."));
        }

        return new(new DetectorNoise(seconds, (reads ?? (seconds / (frame ?? FrameSeconds))) * electrons * electrons), cadence);
    }

    private static double? LiveSeconds(double? stated, double? fromDeadTime, double? reads, SuppliedFacts facts, ICollection<string> warnings)
    {
        if (stated is not null)
        {
            return stated;
        }

        var (seconds, source) = facts.LiveSeconds is not null ? (facts.LiveSeconds, "--live-time")
            : fromDeadTime is not null ? (fromDeadTime, "TIMEDEL x DEADC")
            : (reads * FrameSeconds, "NREADOUT x 1.98 s");
        if (seconds is not null)
        {
            warnings.Add(Invariant($"The header lacks NREADOUT or INT_TIME; the live time, {seconds:0.###} s, is from {source}."));
        }

        return seconds;
    }

    private static double? ReadNoise(ProductHeaders headers, int? output, SuppliedFacts facts, ICollection<string> warnings)
    {
        var (sum, count) = (0.0, 0);
        for (var i = 0; i < ReadNoiseKeywords.Length; i++)
        {
            if (Within(headers.Number(ReadNoiseKeywords[i]), 0, 1e4) is { } noise)
            {
                if (i == output)
                {
                    return noise;
                }

                (sum, count) = (sum + noise, count + 1);
            }
        }

        var (electrons, source) = facts.ReadNoise is not null || count == 0 ? (facts.ReadNoise, "--read-noise") : (sum / count, "the mean of the header's outputs");
        if (electrons is not null)
        {
            warnings.Add(Invariant($"The header does not give the read noise at the target; {electrons:0.##} e- was taken from {source}."));
        }

        return electrons;
    }

    private static InputException Missing(string path, bool live, bool readNoise)
    {
        string Both(string first, string second) => live && readNoise ? $"{first} and {second}" : live ? first : second;

        return new(
            ProblemKind.MissingFact,
            path,
            $"its headers lack {Both("the live time (NREADOUT, INT_TIME)", "the read noise (READNOIA to READNOID)")}",
            $"Give {Both("--live-time SECONDS (1425.6 for 30-minute cadences, 95.04 for 2-minute)", "--read-noise ELECTRONS (about 10)")}.");
    }

    /// <summary>The median of a few hundred steps spread through the file; NaN if there are none.</summary>
    private static double UsualStep(ReadOnlySpan<double> time)
    {
        var steps = new List<double>();
        for (var i = 1; i < time.Length; i += 1 + (time.Length / 256))
        {
            if (Math.Abs(time[i] - time[i - 1]) is > 0 and < double.PositiveInfinity and var step)
            {
                steps.Add(step);
            }
        }

        return steps.Count == 0 ? double.NaN : Robust.Median(steps.ToArray());
    }

    private static double? Within(double? value, double least, double most) => value >= least && value <= most ? value : null;
}
