using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Reads a file's cadence and noise model. EXPOSURE and LIVETIME are never used: they mean a cadence in some files and a sector in others.</summary>
internal static class ExposureCards
{
    // A TESS frame collects light for 1.98 s.
    private const double FrameSeconds = 1.98;

    // In electrons a read. The mission's outputs lie between about 7 and 11.
    private const double UsualReadNoise = 10;

    private static readonly string[] ReadNoiseKeywords = ["READNOIA", "READNOIB", "READNOIC", "READNOID"];

    /// <param name="path">The file, for messages.</param>
    /// <param name="headers">Its headers.</param>
    /// <param name="time">Its TIME column.</param>
    /// <param name="output">The CCD output that reads the target, 0 to 3 for A to D; null if unknown.</param>
    /// <param name="isTica">Whether it is a cutout of TICA's frames, which never has the cards.</param>
    /// <param name="facts">What the user supplied.</param>
    /// <exception cref="InputException">Nothing tells the live time.</exception>
    public static Warned<Exposure> Read(string path, ProductHeaders headers, ReadOnlySpan<double> time, int? output, bool isTica, SuppliedFacts facts)
    {
        List<Warning> warnings = [];
        var declared = Within(headers.Number("TIMEDEL"), 1e-7, 100);
        var step = Within(UsualStep(time), 1e-7, 100);

        // TICA's INT_TIME is the whole cadence.
        var frame = isTica ? FrameSeconds : Within(headers.Number("INT_TIME"), 1e-3, 1e5);
        var reads = Within(headers.Number("NREADOUT"), 1, 1e6) ?? (isTica && facts.LiveSeconds is null ? TicaReads(headers.Identity.Sector, step) : null);
        var liveShare = Within(headers.Number("DEADC"), 0.01, 1);
        var seconds = (reads * frame) ?? warnings.Collect(DeriveLiveSeconds(declared * TimeSpan.SecondsPerDay * liveShare, reads, declared ?? step, facts))
            ?? throw new InputException(
            ProblemKind.MissingFact,
            path,
            "its headers lack the live time (NREADOUT, INT_TIME), and its cadence is not one of the mission's",
            "Give the seconds for which one cadence collects light with --live-time.");

        // The times decide where TIMEDEL does not describe them, as when rows have been thinned.
        var cadence = declared is { } days && !(Math.Abs((step ?? days) - days) > 0.05 * days) ? days : step ?? (seconds / TimeSpan.SecondsPerDay);
        var missionShare = seconds < 25 ? 0.99 : 0.792;
        var readNoise = warnings.Collect(ReadNoise(headers, output, facts));
        return new(new Exposure(seconds, reads ?? (seconds / (frame ?? FrameSeconds)), readNoise, cadence, liveShare ?? missionShare), warnings);
    }

    /// <summary>Full frames lasted 600 s from sector 27, and 200 s from sector 56. A longer step than the sector's is of binned or thinned rows.</summary>
    private static int? TicaReads(Sector? sector, double? stepDays)
    {
        var bySector = sector?.Number switch { >= 56 => MissionReads(200), >= 27 => MissionReads(600), _ => null };
        var byStep = MissionReads(stepDays * TimeSpan.SecondsPerDay);
        return bySector is null || byStep < bySector ? byStep : bySector;
    }

    /// <summary>The live time of a file whose header does not state it; null if nothing tells.</summary>
    private static Warned<double?> DeriveLiveSeconds(double? fromDeadTime, double? reads, double? cadenceDays, SuppliedFacts facts)
    {
        var (seconds, source) = facts.LiveSeconds is not null ? (facts.LiveSeconds, "taken from --live-time")
            : fromDeadTime is not null ? (fromDeadTime, "taken as TIMEDEL x DEADC")
            : reads is not null ? (reads * FrameSeconds, "taken as NREADOUT x 1.98 s")
            : (MissionReads(cadenceDays * TimeSpan.SecondsPerDay) * FrameSeconds, "assumed, as the mission's for this cadence. Set it with --live-time");
        if (seconds is not null)
        {
            return new(seconds, WarningCode.NoiseModel.Because(Invariant($"The header lacks NREADOUT or INT_TIME; a live time of {seconds:0.###} s was {source}.")));
        }

        return seconds;
    }

    /// <summary>The frames kept in each of the mission's cadences: four in five, or all at 20 s, where cosmic rays are removed on the ground.</summary>
    private static int? MissionReads(double? cadenceSeconds) => cadenceSeconds switch
    {
        > 19.8 and < 20.2 => 10,
        > 119 and < 121 => 48,
        > 198 and < 202 => 80,
        > 594 and < 606 => 240,
        > 1782 and < 1818 => 720,
        _ => null,
    };

    private static Warned<double> ReadNoise(ProductHeaders headers, int? output, SuppliedFacts facts)
    {
        var sum = 0.0;
        var count = 0;
        for (var i = 0; i < ReadNoiseKeywords.Length; i++)
        {
            if (Within(headers.Number(ReadNoiseKeywords[i]), 0, 1e4) is { } noise)
            {
                if (i == output)
                {
                    return noise;
                }

                sum += noise;
                count++;
            }
        }

        var (electrons, source) = facts.ReadNoise is { } supplied ? (supplied, "taken from --read-noise")
            : count > 0 ? (sum / count, "taken, the mean of the header's outputs")
            : (UsualReadNoise, "assumed. Set it with --read-noise");
        return new(electrons, WarningCode.NoiseModel.Because(Invariant($"The header does not give the read noise at the target (READNOIA to READNOID); {electrons:0.##} e- was {source}.")));
    }

    /// <summary>The median of a few hundred steps spread through the file; NaN if there are none.</summary>
    private static double UsualStep(ReadOnlySpan<double> time)
    {
        time = InOrder(time);
        var steps = new List<double>();
        for (var i = 1; i < time.Length; i += 1 + (time.Length / 256))
        {
            if ((time[i] - time[i - 1]) is > 0 and < double.PositiveInfinity and var step)
            {
                steps.Add(step);
            }
        }

        return steps.Count == 0 ? double.NaN : Robust.Median(steps.ToArray());
    }

    /// <summary>The times themselves if none falls, as in nearly every file; else a sorted copy.</summary>
    private static ReadOnlySpan<double> InOrder(ReadOnlySpan<double> time)
    {
        for (var i = 1; i < time.Length; i++)
        {
            if (time[i] < time[i - 1])
            {
                var sorted = time.ToArray();
                Array.Sort(sorted);
                return sorted;
            }
        }

        return time;
    }

    private static double? Within(double? value, double least, double most) => value >= least && value <= most ? value : null;
}
