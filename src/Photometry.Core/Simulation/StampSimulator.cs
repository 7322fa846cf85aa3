using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Simulation;

/// <summary>Draws the frames of a <see cref="StampScene"/>. A seed gives the same frames on any number of threads.</summary>
internal sealed class StampSimulator
{
    // Defocus is a convolution with five points, which works for any PRF. This is their spacing, in pixels.
    private const double DefocusStep = 0.5;

    // Frames take the random streams from 0 up.
    private const long FlatFieldStream = -1;

    private readonly StampScene scene;
    private readonly double[] sensitivities;
    private readonly double[] image;
    private readonly double[] shares;

    private StampSimulator(StampScene scene)
    {
        this.scene = scene;
        image = new double[scene.Shape.PixelCount];
        shares = new double[image.Length];
        sensitivities = new double[image.Length];
        var random = new RandomStream(scene.Seed, FlatFieldStream);
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            sensitivities[pixel] = 1 + (scene.FlatFieldError * random.NextNormal());
        }
    }

    /// <summary>The frames and what went into each, on at most <paramref name="threads"/> threads; −1 sets no limit.</summary>
    public static (PixelCube Cube, FrameTruth[] Truth) Run(StampScene scene, int threads = -1)
    {
        var pixels = scene.Shape.PixelCount;
        var rates = new float[checked(scene.Cadences * pixels)];
        var truth = new FrameTruth[scene.Cadences];
        Parallel.For(
            0,
            scene.Cadences,
            new ParallelOptions { MaxDegreeOfParallelism = threads },
            () => new StampSimulator(scene),
            (row, _, simulator) =>
            {
                truth[row] = simulator.Draw(row, rates.AsSpan(row * pixels, pixels));
                return simulator;
            },
            _ => { });
        return (new(scene.Shape, scene.Cadences, rates), truth);
    }

    /// <summary>The sky in one pixel of a frame, in e-/s.</summary>
    public static double SkyAt(StampScene scene, in FrameTruth frame, int pixel)
    {
        StampPosition at = scene.Shape.PositionOf(pixel), centre = scene.Shape.Centre;
        return frame.Sky * (1 + (scene.Sky.SlopeX * (at.X - centre.X)) + (scene.Sky.SlopeY * (at.Y - centre.Y)));
    }

    private FrameTruth Draw(int row, Span<float> rates)
    {
        // Events and noise have separate streams, so that switching one on or off leaves the other as it was.
        RandomStream events = new(scene.Seed, 2L * row), noise = new(scene.Seed, (2L * row) + 1);
        var frame = Conditions(row, ref events);
        Illuminate(frame);
        var live = scene.Noise.LiveSeconds;
        var readNoise = Math.Sqrt(scene.Noise.ReadVariance);
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            rates[pixel] = (float)(scene.Noiseless
                ? image[pixel]
                : (noise.NextPoisson(Math.Max(image[pixel], 0) * live) + (readNoise * noise.NextNormal())) / live);
        }

        for (var ray = 0; ray < frame.CosmicRays; ray++)
        {
            rates[(int)(events.NextUniform() * rates.Length)] += (float)(scene.CosmicRayElectrons * (0.5 + events.NextUniform()) / live);
        }

        return frame;
    }

    private FrameTruth Conditions(int row, ref RandomStream events)
    {
        var cadence = CadenceOf(row);
        var days = cadence * scene.CadenceDays;
        var progress = scene.Cadences > 1 ? ((double)cadence / CadenceOf(scene.Cadences - 1)) - 0.5 : 0;
        var pointing = scene.Pointing;
        var sky = scene.Sky;
        var thermal = scene.Recovery?.After(DaysSinceResuming(row)) ?? default;
        return new(
            cadence,
            days,
            RateOf(scene.Target, days),
            sky.Rate + (sky.RampPerDay * days) + (sky.ScatteredLight?.Invoke(days) ?? 0),
            (pointing.DriftX * progress) + thermal.ShiftX + (pointing.Jitter * events.NextNormal()),
            (pointing.DriftY * progress) + thermal.ShiftY + (pointing.Jitter * events.NextNormal()),
            (scene.Defocus?.Invoke(days) ?? 0) + thermal.Defocus,
            (int)events.NextPoisson(scene.CosmicRaysPerFrame));
    }

    private int CadenceOf(int row) =>
        scene.Gap is { } gap && row >= Math.Round(gap.StartDays / scene.CadenceDays)
            ? row + (int)Math.Round(gap.LengthDays / scene.CadenceDays)
            : row;

    private double DaysSinceResuming(int row)
    {
        var isAfterGap = CadenceOf(row) > row;
        var firstRow = isAfterGap ? Math.Round(scene.Gap!.StartDays / scene.CadenceDays) : 0;
        return (row - firstRow) * scene.CadenceDays;
    }

    private double RateOf(SimulatedStar star, double days)
    {
        var rate = star.Rate;
        foreach (var variation in star.Variations)
        {
            rate *= variation.Factor(scene.StartDays + days, scene.CadenceDays);
        }

        return rate;
    }

    private void Illuminate(in FrameTruth frame)
    {
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            image[pixel] = SkyAt(scene, frame, pixel);
        }

        AddStar(scene.Target, frame);
        for (var i = 0; i < scene.Neighbours.Count; i++)
        {
            AddStar(scene.Neighbours[i], frame);
        }

        Elementwise.Multiply(image, sensitivities, image);
        for (var i = 0; i < scene.HotPixels.Count; i++)
        {
            var hot = scene.HotPixels[i];
            image[(hot.Y * scene.Shape.Width) + hot.X] += frame.Days >= hot.FromDays && frame.Days < hot.UntilDays ? hot.Rate : 0;
        }
    }

    private void AddStar(SimulatedStar star, in FrameTruth frame)
    {
        var at = scene.PositionOf(star).Offset(frame.ShiftX, frame.ShiftY);
        var rate = RateOf(star, frame.Days) * (1 - (scene.FocusLoss * frame.Defocus));
        var side = rate * frame.Defocus / (2 * DefocusStep * DefocusStep);
        AddPoint(at, rate - (4 * side));
        if (side != 0)
        {
            AddPoint(at.Offset(DefocusStep, 0), side);
            AddPoint(at.Offset(-DefocusStep, 0), side);
            AddPoint(at.Offset(0, DefocusStep), side);
            AddPoint(at.Offset(0, -DefocusStep), side);
        }
    }

    private void AddPoint(StampPosition at, double rate)
    {
        scene.Prf.Render(scene.Shape, at, shares);
        Elementwise.AddScaled(shares, rate, image);
    }
}
