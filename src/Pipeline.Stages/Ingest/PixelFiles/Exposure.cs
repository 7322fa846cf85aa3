using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.Calibration;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A file's cadence and noise model.</summary>
/// <param name="LiveSeconds">The time for which one row collects light.</param>
/// <param name="Reads">The frames that were read in that time.</param>
/// <param name="ReadNoise">Electrons for each read.</param>
/// <param name="CadenceDays">The time from one row to the next.</param>
/// <param name="LiveShare">The share of a cadence in which light is collected.</param>
internal sealed record Exposure(double LiveSeconds, double Reads, double ReadNoise, double CadenceDays, double LiveShare)
{
    // The live time fits the step while Cadences is in this range, which has room for a live time as long as the step.
    private const double FewestCadences = 0.75;
    private const double MostCadences = 1.35;

    public DetectorNoise Noise => new(LiveSeconds, Reads * ReadNoise * ReadNoise);

    /// <summary>The same, if each row collected light through the whole step to the next.</summary>
    public Exposure ByTimeStep => Lasting(LiveSeconds * Cadences);

    private double StepSeconds => CadenceDays * TimeSpan.SecondsPerDay;

    /// <summary>How many exposures of this live time fit between two rows.</summary>
    private double Cadences => StepSeconds * LiveShare / LiveSeconds;

    /// <summary>Holds the live time against the time step and the pixels' scatter. The user's facts replace those that fail.</summary>
    /// <param name="scatter">The dark pixels' scatter.</param>
    /// <param name="scale">Takes the stored values to e-/s.</param>
    /// <param name="facts">What the user supplied.</param>
    public Warned<Exposure> Reconcile(SkyScatter scatter, double scale, SuppliedFacts facts)
    {
        var fitsStep = Cadences is > FewestCadences and < MostCadences;
        var supplied = Lasting(facts.LiveSeconds ?? LiveSeconds) with { ReadNoise = facts.ReadNoise ?? ReadNoise };
        if (supplied != this && ((!fitsStep && facts.LiveSeconds is not null) || scatter.Contradicts(scale, Noise)))
        {
            return new(supplied, WarningCode.NoiseModel.Because(Invariant($"The header's noise model does not fit the file, so the options were used: a live time of {supplied.LiveSeconds:0.##} s and a read noise of {supplied.ReadNoise:0.##} e-.")));
        }

        if (fitsStep || (facts.LiveSeconds is not null && Cadences > 1))
        {
            return this;
        }

        var conflict = Invariant($"The rows are {StepSeconds:0.##} s apart, but the live time is {LiveSeconds:0.##} s");
        var stated = SkyScatter.Mismatch(scatter.VarianceRatio(scale, Noise));
        if (facts.LiveSeconds is null && SkyScatter.Mismatch(scatter.VarianceRatio(scale, ByTimeStep.Noise)) < stated)
        {
            var cause = Cadences > 1 ? ", as when frames are binned" : "";
            return new(ByTimeStep, WarningCode.NoiseModel.Because(Invariant($"{conflict}. The pixels' scatter fits {ByTimeStep.LiveSeconds:0.##} s{cause}, and that was used. If it is wrong, give --live-time.")));
        }

        var averaged = double.IsNaN(stated) ? Invariant($" If frames were averaged, the errors are too high: give --live-time {ByTimeStep.LiveSeconds:0.##}.") : "";
        return new(this, WarningCode.NoiseModel.Because(Cadences < 1
            ? $"{conflict}, which is longer, so the errors may be too low. Set it with --live-time."
            : Invariant($"{conflict}. That is right if rows were left out.{averaged} If frames were summed, every flux is {Cadences:0.#} times too high: give --flux-scale {1 / Cadences:G4} and --live-time {ByTimeStep.LiveSeconds:0.##}.")));
    }

    private Exposure Lasting(double seconds) => seconds == LiveSeconds ? this : this with { LiveSeconds = seconds, Reads = Reads * seconds / LiveSeconds };
}
