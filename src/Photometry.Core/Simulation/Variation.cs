namespace Photometry.Core.Simulation;

/// <summary>A way in which a simulated star's flux changes. Times are days since the first cadence of its first sector.</summary>
internal abstract record Variation
{
    /// <summary>What the quiescent flux is multiplied by in the cadence centred on <paramref name="days"/>.</summary>
    public abstract double Factor(double days, double cadenceDays);
}

/// <summary>A transit or eclipse with a flat bottom and straight sides.</summary>
/// <param name="MidDays">The middle of one event.</param>
/// <param name="DurationDays">From first to last contact.</param>
/// <param name="Depth">The fraction of the flux that is lost, up to 1.</param>
/// <param name="PeriodDays">Infinite for a single event.</param>
/// <param name="IngressShare">The fraction of the duration that each side takes: 0 is a box and 0.5 a V.</param>
internal sealed record Transit(double MidDays, double DurationDays, double Depth, double PeriodDays = double.PositiveInfinity, double IngressShare = 0)
    : Variation
{
    public override double Factor(double days, double cadenceDays)
    {
        var inside = 0.5 - (Math.Abs(Math.IEEERemainder(days - MidDays, PeriodDays)) / DurationDays);
        return inside > 0 ? 1 - (Depth * Math.Min(1, inside / IngressShare)) : 1;
    }
}

/// <summary>A flare that peaks in the cadence nearest its time.</summary>
/// <param name="PeakDays">When it peaks.</param>
/// <param name="Amplitude">The peak's excess, as a fraction of the quiescent flux.</param>
/// <param name="DecayDays">The time in which it fades by a factor of e; 0 confines it to one cadence.</param>
internal sealed record Flare(double PeakDays, double Amplitude, double DecayDays = 0) : Variation
{
    public override double Factor(double days, double cadenceDays) =>
        (Math.Round(days / cadenceDays) - Math.Round(PeakDays / cadenceDays)) switch
        {
            < 0 => 1,
            0 => 1 + Amplitude,
            var cadences => 1 + (Amplitude * Math.Exp(-cadences * cadenceDays / DecayDays)),
        };
}

/// <summary>A sine wave, as from spots or pulsation.</summary>
/// <param name="PeriodDays">Its period.</param>
/// <param name="Amplitude">Half its range, as a fraction of the quiescent flux.</param>
internal sealed record Oscillation(double PeriodDays, double Amplitude) : Variation
{
    public override double Factor(double days, double cadenceDays) => 1 + (Amplitude * Math.Sin(Math.Tau * days / PeriodDays));
}
