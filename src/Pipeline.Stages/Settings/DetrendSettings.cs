namespace Pipeline.Stages.Settings;

/// <summary>How a curve's trend is found.</summary>
internal enum DetrendMethod
{
    Biweight,
    SavitzkyGolay,

    /// <summary>The curve is only divided by its median.</summary>
    None,
}

/// <summary>A periodic event to keep out of the trend. All in days; the epoch is BJD − 2457000.</summary>
internal readonly record struct TransitMask(double PeriodDays, double Epoch, double DurationDays)
{
    /// <summary>Whether a time, in BTJD, is inside one of the events.</summary>
    public bool Covers(double days) => DaysFromMidTransit(days) <= DurationDays / 2;

    /// <summary>How far a time, in BTJD, is from the middle of the nearest event.</summary>
    public double DaysFromMidTransit(double days) => Math.Abs(Math.IEEERemainder(days - Epoch, PeriodDays));
}

/// <summary>The detrender's settings, the same for every curve.</summary>
internal sealed record DetrendSettings
{
    public DetrendMethod Method { get; init; } = DetrendMethod.Biweight;

    public double WindowDays { get; init; } = 0.75;

    /// <summary>A curve is split wherever its times are further apart than this.</summary>
    public double GapDays { get; init; } = 0.3;

    /// <summary>The Savitzky-Golay polynomial's order.</summary>
    public int PolynomialOrder { get; init; } = 2;

    public IReadOnlyList<TransitMask> Transits { get; init; } = [];
}
