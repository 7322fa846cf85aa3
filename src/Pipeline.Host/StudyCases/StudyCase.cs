using Photometry.Core.Theory;
using Pipeline.Host.Cli;
using Pipeline.Stages.Studies.Sweeps;

namespace Pipeline.Host.StudyCases;

/// <summary>A star to be bounded or simulated, with its Cramér-Rao bound.</summary>
internal sealed class StudyCase
{
    /// <exception cref="ArgumentException">The star cannot be told from its sky, or the aperture is impossible.</exception>
    public StudyCase(string name, PointSource source, int? apertureWidth)
    {
        Name = name;
        Source = source;
        Pixels = source.Pixels();
        Limit = new(Pixels);
        BestWidth = ApertureSweep.Widths(source).MaxBy(width => Within(width).SignalToNoise);
        ApertureWidth = apertureWidth ?? BestWidth;
        Aperture = Within(ApertureWidth);
    }

    public string Name { get; }

    public PointSource Source { get; }

    public PixelSet Pixels { get; }

    public CramerRaoBound Limit { get; }

    /// <summary>The side of the square aperture whose plain sum has the highest signal to noise.</summary>
    public int BestWidth { get; }

    public int ApertureWidth { get; }

    public PixelSet Aperture { get; }

    /// <summary>Null for a real star.</summary>
    public Scenario? Scenario { get; init; }

    /// <summary>Null for a scenario.</summary>
    public ObservedStar? Star { get; init; }

    /// <summary>The thickness of the ring that gives aperture photometry its sky: one pixel on the paper's stamp.</summary>
    public static int RimDepth(PointSource source) => Math.Max(1, source.Shape.Width / 8);

    /// <summary>Passes the library's refusal of impossible parameters on to the user.</summary>
    public static T Possible<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException) && error.ParamName is null)
        {
            throw new UsageException(error.Message, error);
        }
    }

    public PixelSet Within(int width) => Pixels.Subset(Source.Aperture(width));

    /// <summary>One cadence's noise in electrons, as parts per million of the flux when averaged over an hour.</summary>
    public double PpmPerHour(double sigma) => 1e6 * sigma / Pixels.Flux * Math.Sqrt(Star!.CadenceSeconds / TimeSpan.SecondsPerHour);
}

/// <summary>What is known of a real star besides its pixels.</summary>
/// <param name="CadenceSeconds">The time from one frame to the next.</param>
/// <param name="LiveSeconds">The part of it in which light is collected.</param>
/// <param name="SkyRate">In e-/s per pixel.</param>
/// <param name="Prf">Where its PRF came from.</param>
/// <param name="MeasuredNoise">The point-to-point noise of its fitted flux, in e-/s; NaN without a pixel file.</param>
internal sealed record ObservedStar(double CadenceSeconds, double LiveSeconds, double SkyRate, string Prf, double MeasuredNoise = double.NaN);
