using Photometry.Core.Statistics;
using Pipeline.Stages.Fitting;

namespace Pipeline.Stages.Apertures;

/// <summary>An aperture's contamination and lost light, as SPOC gives them: the target's flux is the sum × Crowding / FluxFraction. NaN if unknown.</summary>
/// <param name="Crowding">CROWDSAP: the target's share of the sky-subtracted sum. It exceeds 1 where the sky was taken too high.</param>
/// <param name="FluxFraction">FLFRCSAP: the share of the target's flux that reaches the sum.</param>
internal sealed record ApertureFactors(double Crowding, double FluxFraction)
{
    public static ApertureFactors Unknown { get; } = new(double.NaN, double.NaN);

    /// <summary>The factors of our aperture, from the fitted image of the target.</summary>
    public static ApertureFactors Of(ApertureCurve aperture, TargetFit fit)
    {
        var targetFlux = Robust.Median(fit.Curve.Flux.Span);
        var sum = Robust.Median(aperture.Flux.Span);
        var measured = sum > 0 && targetFlux > 0;

        // A saturated star has no PRF. It outshines its neighbours, so all the light is taken for its own.
        if (fit.TargetShares.IsEmpty)
        {
            return measured ? new(double.NaN, sum / targetFlux) : Unknown;
        }

        var fraction = NetShare(fit.TargetShares.Span, aperture.InAperture.Span, aperture.InAnnulus.Span);
        return new(measured && fraction > 0 ? fraction * targetFlux / sum : double.NaN, fraction);
    }

    /// <summary>The target's share in an aperture, less what is subtracted because its wings raise the annulus's sky.</summary>
    public static double NetShare(ReadOnlySpan<double> shares, ReadOnlySpan<bool> inAperture, ReadOnlySpan<bool> inAnnulus)
    {
        double inside = 0, inSky = 0;
        for (var pixel = 0; pixel < shares.Length; pixel++)
        {
            inside += inAperture[pixel] ? shares[pixel] : 0;
            inSky += inAnnulus[pixel] ? shares[pixel] : 0;
        }

        return inside - (inAperture.Count(true) * inSky / Math.Max(1, inAnnulus.Count(true)));
    }
}
