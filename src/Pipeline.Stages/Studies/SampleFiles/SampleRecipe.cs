using Photometry.Core.Simulation;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Studies.SampleFiles;

/// <summary>A simulated observation in the terms of <c>jointphot simulate</c>. The defaults make data-samples.</summary>
internal sealed record SampleRecipe
{
    // Scattered light builds up, and the focus settles after a pause, over about this many days.
    private const double SkyRiseDays = 0.5;
    private const double SettlingDays = 0.8;

    // The target is off its pixel's centre, as real ones are.
    private const double TargetDx = 0.21;
    private const double TargetDy = -0.13;

    private const double SectorDays = 27.4;
    private const double UsualFlatFieldError = 0.005;

    public double Magnitude { get; init; } = 10.5;

    /// <summary>The stamp's side.</summary>
    public int Pixels { get; init; } = 11;

    public double CadenceSeconds { get; init; } = 600;

    /// <summary>The time with frames, without the gap.</summary>
    public double Days { get; init; } = 12;

    /// <summary>The length of the gap in the middle.</summary>
    public double GapDays { get; init; } = 1;

    public double TransitDepth { get; init; } = 0.005;

    public double TransitPeriodDays { get; init; } = 2.9;

    public double TransitDurationDays { get; init; } = 0.12;

    public IReadOnlyList<SampleNeighbour> Neighbours { get; init; } = [new(2.3, 1.1, 11.6, 0.06, 4.1), new(-3.1, -2.2, 12.4)];

    /// <summary>How many more stars are scattered over the stamp, to make a field of it.</summary>
    public int FieldStars { get; init; }

    /// <summary>In e-/s per pixel.</summary>
    public double SkyRate { get; init; } = 150;

    /// <summary>What scattered light adds to the sky by the end of each half, in e-/s per pixel.</summary>
    public double SkyRamp { get; init; } = 200;

    /// <summary>The sky's change from one column to the next, as a fraction of it.</summary>
    public double SkySlope { get; init; } = 0.001;

    /// <summary>In pixels, on each axis.</summary>
    public double Jitter { get; init; } = 0.01;

    /// <summary>The length of the whole drift, in pixels.</summary>
    public double Drift { get; init; } = 0.1;

    /// <summary>The variance added to the PRF at the start of each half, in px².</summary>
    public double Defocus { get; init; } = 0.02;

    /// <summary>The fraction of the light that each px² of defocus sends outside the stamp.</summary>
    public double FocusLoss { get; init; } = 0.5;

    /// <summary>The displacement at the start of each half, in pixels. Null is half the drift, or none if <see cref="IsIdealised"/>.</summary>
    public double? ThermalShift { get; init; }

    /// <summary>The scatter of the pixels' sensitivities. Null is 0.5%, or none if <see cref="IsIdealised"/>.</summary>
    public double? FlatFieldError { get; init; }

    /// <summary>The number of consecutive sectors.</summary>
    public int Sectors { get; init; } = 1;

    /// <summary>The mean number in a frame.</summary>
    public double CosmicRays { get; init; } = 0.01;

    public double ReadNoise { get; init; } = 10;

    public long Seed { get; init; } = 1;

    public long Cadences => (long)Math.Round(Days * TimeSpan.SecondsPerDay / CadenceSeconds);

    /// <summary>The first transit's middle, in days since the first cadence.</summary>
    public double FirstTransitDays => 0.5 * TransitPeriodDays;

    /// <summary>Whoever turns off the defocus or the drift wants pixels that the PRF and the truth table describe exactly.</summary>
    private bool IsIdealised => Defocus == 0 || Drift == 0;

    /// <summary>The scene of one sector, counted from 0. Each has its own noise, pixel sensitivities and place in the pixel.</summary>
    public StampScene ToScene(int sector = 0)
    {
        // The second half starts on a whole cadence; half a cadence of margin keeps rounding from moving a frame across.
        var step = CadenceSeconds / TimeSpan.SecondsPerDay;
        var half = Math.Round(Cadences / 2.0) * step;
        var resumed = half + (Math.Round(GapDays / step) * step);
        double IntoHalf(double days) => days < resumed - (step / 2) ? days : days - resumed;
        var transit = new Transit(FirstTransitDays, TransitDurationDays, TransitDepth, TransitPeriodDays, IngressShare: 0.15);
        var thermalShift = ThermalShift ?? (IsIdealised ? 0 : Drift / 2);

        // Irrational steps never bring the star back to the same place in its pixel.
        var targetDx = Math.IEEERemainder(TargetDx + (sector * Math.Sqrt(2)), 1);
        var targetDy = Math.IEEERemainder(TargetDy + (sector * Math.Sqrt(3)), 1);
        return new()
        {
            Shape = new(Pixels, Pixels),
            Cadences = (int)Cadences,
            CadenceSeconds = CadenceSeconds,
            ReadNoise = ReadNoise,
            Target = new(TessMagnitude.ToRate(Magnitude), targetDx, targetDy, transit),
            Neighbours = [.. Neighbours.Select(neighbour => neighbour.ToStar(targetDx, targetDy)), .. Field(targetDx, targetDy)],
            Sky = new(SkyRate, SlopeX: SkySlope, ScatteredLight: days => SkyRamp * Math.Exp((IntoHalf(days) - half) / SkyRiseDays)),
            Pointing = new(Jitter, 0.8 * Drift, -0.6 * Drift),
            Recovery = new(SettlingDays, Defocus, 0.6 * thermalShift, 0.8 * thermalShift),
            FocusLoss = FocusLoss,
            FlatFieldError = FlatFieldError ?? (IsIdealised ? 0 : UsualFlatFieldError),
            Gap = new(half, GapDays),
            StartDays = sector * Math.Round(Math.Max(SectorDays, Days + GapDays + 1) / step) * step,
            CosmicRaysPerFrame = CosmicRays,
            Seed = Seed ^ ((long)sector << 40),
        };
    }

    /// <summary>Their number doubles with each magnitude, to T = 16. One in eight is an eclipsing binary, and one in eight rotates.</summary>
    private IEnumerable<SimulatedStar> Field(double targetDx, double targetDy)
    {
        var random = new RandomStream(Seed, stream: -1);
        for (var i = 0; i < FieldStars; i++)
        {
            var (dx, dy) = ((Pixels - 2) * (random.NextUniform() - 0.5), (Pixels - 2) * (random.NextUniform() - 0.5));
            var (magnitude, period) = (Math.Max(9, 16 + Math.Log2(random.NextUniform())), 0.5 + (3 * random.NextUniform()));
            var star = new SampleNeighbour(dx, dy, magnitude, i % 8 == 0 ? 0.3 : 0, period).ToStar(targetDx, targetDy);
            yield return i % 8 == 4 ? star with { Variations = [new Oscillation(period, 0.05)] } : star;
        }
    }
}

/// <summary>A neighbour <paramref name="Dx"/> columns and <paramref name="Dy"/> rows from the target, which may be an eclipsing binary.</summary>
internal sealed record SampleNeighbour(double Dx, double Dy, double Magnitude, double EclipseDepth = 0, double EclipsePeriodDays = 1)
{
    /// <summary>The star, given the target's offset from the stamp's centre. An eclipse is a V that takes 4% of the period.</summary>
    public SimulatedStar ToStar(double targetDx, double targetDy) => new(
        TessMagnitude.ToRate(Magnitude),
        targetDx + Dx,
        targetDy + Dy,
        new Transit(0.7 * EclipsePeriodDays, 0.04 * EclipsePeriodDays, EclipseDepth, EclipsePeriodDays, 0.5));
}
