using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;

namespace Photometry.Core.Simulation;

/// <summary>
/// Everything that decides a simulated stamp's frames. The defaults are a constant T = 10 star on a steady sky, in TESS's
/// two-minute cadence. Times are days since the first cadence.
/// </summary>
internal sealed record StampScene
{
    public StampShape Shape { get; init; } = new(11, 11);

    /// <summary>The number of frames. A gap adds time, not frames.</summary>
    public int Cadences { get; init; } = 720;

    public double CadenceSeconds { get; init; } = 120;

    /// <summary>Electrons for each two-second read.</summary>
    public double ReadNoise { get; init; } = 10;

    /// <summary>The true PRF.</summary>
    public IPixelResponse Prf { get; init; } = GaussianPrf.FromFwhm(1.88);

    public SimulatedStar Target { get; init; } = new(15_000);

    public IReadOnlyList<SimulatedStar> Neighbours { get; init; } = [];

    public SimulatedSky Sky { get; init; } = new(100);

    public SimulatedPointing Pointing { get; init; } = new();

    /// <summary>The variance, in px² on each axis, that defocus adds to the PRF at a given time. Up to about ±0.1.</summary>
    public Func<double, double>? Defocus { get; init; }

    /// <summary>
    /// The fraction of every star's light that each px² of defocus sends far outside the stamp. With 0.5, a defocus of
    /// 0.02 px² costs 1% of the flux, which no PRF fit can recover.
    /// </summary>
    public double FocusLoss { get; init; }

    /// <summary>It adds to <see cref="Defocus"/> and to <see cref="Pointing"/>.</summary>
    public ThermalRecovery? Recovery { get; init; }

    /// <summary>
    /// The standard deviation of the pixels' sensitivities, as a fraction. They scale starlight and sky alike, so the flux
    /// measured changes as the star drifts and as scattered light rises.
    /// </summary>
    public double FlatFieldError { get; init; }

    public SimulatedGap? Gap { get; init; }

    /// <summary>The first cadence's time on the clock of the stars' variations, so that a later sector continues their ephemerides.</summary>
    public double StartDays { get; init; }

    /// <summary>The mean number of cosmic rays in a frame. Each strikes one pixel.</summary>
    public double CosmicRaysPerFrame { get; init; }

    /// <summary>A cosmic ray leaves between a half and one and a half times this many electrons.</summary>
    public double CosmicRayElectrons { get; init; } = 20_000;

    public IReadOnlyList<SimulatedHotPixel> HotPixels { get; init; } = [];

    /// <summary>Leaves out photon and read noise. Jitter and cosmic rays stay as they are with noise.</summary>
    public bool Noiseless { get; init; }

    public long Seed { get; init; } = 1;

    public double CadenceDays => CadenceSeconds / TimeSpan.SecondsPerDay;

    /// <summary>The reads that a cadence keeps: TESS reads every 2 s, and its cosmic-ray filter drops two in ten.</summary>
    public int Reads => Math.Max(1, (int)Math.Round(0.4 * CadenceSeconds));

    /// <summary>A read collects light for 1.98 s.</summary>
    public DetectorNoise Noise => new(Reads * 1.98, Reads * ReadNoise * ReadNoise);

    /// <summary>Where a star is when the pointing is nominal.</summary>
    public StampPosition PositionOf(SimulatedStar star) => Shape.Centre.Offset(star.Dx, star.Dy);
}

/// <summary>A star of a simulated stamp.</summary>
/// <param name="Rate">Its total quiescent flux, in e-/s.</param>
/// <param name="Dx">Columns from the stamp's geometric centre.</param>
/// <param name="Dy">Rows from the stamp's geometric centre.</param>
/// <param name="Variations">Their factors are multiplied together.</param>
internal sealed record SimulatedStar(double Rate, double Dx = 0, double Dy = 0, params Variation[] Variations);

/// <summary>A sky that is a plane in space.</summary>
/// <param name="Rate">At the stamp's centre, in e-/s per pixel.</param>
/// <param name="RampPerDay">A steady change in that rate.</param>
/// <param name="SlopeX">The change from one column to the next, as a fraction of the rate at the time.</param>
/// <param name="SlopeY">The same from one row to the next.</param>
/// <param name="ScatteredLight">What is added to the rate at a given time.</param>
internal sealed record SimulatedSky(double Rate, double RampPerDay = 0, double SlopeX = 0, double SlopeY = 0, Func<double, double>? ScatteredLight = null);

/// <summary>How all the stars move together, in pixels.</summary>
/// <param name="Jitter">The standard deviation on each axis, independent from frame to frame.</param>
/// <param name="DriftX">The whole drift along a row, from minus half of it in the first frame to plus half in the last.</param>
/// <param name="DriftY">The same along a column.</param>
internal sealed record SimulatedPointing(double Jitter = 0, double DriftX = 0, double DriftY = 0);

/// <summary>The camera's return to its working temperature, after the first cadence and again after the gap.</summary>
/// <param name="Days">The time in which the focus settles by a factor of e. The camera's mount takes half as long.</param>
/// <param name="Defocus">The variance added to the PRF at first, in px² on each axis.</param>
/// <param name="ShiftX">How far every star is displaced along a row at first, in pixels.</param>
/// <param name="ShiftY">The same along a column.</param>
internal sealed record ThermalRecovery(double Days, double Defocus = 0, double ShiftX = 0, double ShiftY = 0)
{
    /// <summary>What is left of the defocus and of the displacement, so many days after observing resumed.</summary>
    public (double Defocus, double ShiftX, double ShiftY) After(double days)
    {
        var left = Math.Exp(-days / Days);
        return (Defocus * left, ShiftX * left * left, ShiftY * left * left);
    }
}

/// <summary>A stretch of time with no frames, rounded to whole cadences.</summary>
internal sealed record SimulatedGap(double StartDays, double LengthDays);

/// <summary>A pixel that gains <paramref name="Rate"/> e-/s from <paramref name="FromDays"/> until <paramref name="UntilDays"/>.</summary>
internal sealed record SimulatedHotPixel(int X, int Y, double Rate, double FromDays = 0, double UntilDays = double.PositiveInfinity);
