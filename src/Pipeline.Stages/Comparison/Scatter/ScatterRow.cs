using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>The scatter of one curve in one window. A figure that cannot be obtained is NaN.</summary>
internal sealed record ScatterRow
{
    /// <summary>"all" for the whole span, else "1", "2" and so on.</summary>
    public required string Window { get; init; }

    public required TimeWindow Span { get; init; }

    /// <summary>One of <see cref="CurveNames"/>, or a reference series' name.</summary>
    public required string Curve { get; init; }

    /// <summary>The cadences used, the same ones for every curve of a window.</summary>
    public required int Count { get; init; }

    /// <summary>The factor that brought the curve to the reference's mean flux; 1 without a reference.</summary>
    public required double Scale { get; init; }

    /// <summary>The median of the reduced flux, after scaling.</summary>
    public required double MedianFlux { get; init; }

    /// <summary>Sample standard deviation of the reduced (not detrended) flux, after scaling, in its unit.</summary>
    public required double ReducedStd { get; init; }

    /// <summary>Sample standard deviation of the flux divided by its trend, so with no unit, as in the paper's table.</summary>
    public required double DetrendedStd { get; init; }

    /// <summary>1.4826 × the median absolute deviation of the detrended flux, in ppm.</summary>
    public required double RobustPpm { get; init; }

    /// <summary>The noise of one-hour means of the detrended flux, in ppm.</summary>
    public required double HourPpm { get; init; }

    /// <summary><see cref="DetrendedStd"/> over the reference's; under 1 is lower noise.</summary>
    public required double RatioToReference { get; init; }

    /// <summary>The curve's median over the target's light in it. It turns any ppm of this row into ppm of the target's mean flux.</summary>
    public double Dilution { get; init; } = double.NaN;

    /// <summary><see cref="HourPpm"/> in ppm of the target's mean flux, and so comparable between curves.</summary>
    public double TargetPpm => HourPpm * Dilution;

    public Cdpp Cdpp { get; init; } = Cdpp.None;
}
