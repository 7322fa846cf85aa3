namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>A curve's combined differential photometric precision for transits of three durations, in ppm of its median; NaN where it cannot be obtained.</summary>
internal sealed record Cdpp(double HalfHour, double OneHour, double TwoHours)
{
    public static Cdpp None { get; } = new(double.NaN, double.NaN, double.NaN);
}
