using Photometry.Core.Deblending;
using Photometry.Core.Geometry;

namespace Photometry.Core.Fields;

/// <summary>What a field's stars together say of the catalogue, the WCS and the PRF.</summary>
/// <param name="Centre">The field's centre, about which the WCS's error is expanded.</param>
/// <param name="Prf">The PRF, with the correction of <see cref="Terms"/>.</param>
internal sealed record FieldCalibration(StampPosition Centre, FieldPrf Prf)
{
    /// <summary>The number of terms for the WCS's error on one axis: a quadratic, as a cutout's WCS has no distortion.</summary>
    public const int WcsTerms = 6;

    /// <summary>Where each unknown stands in <see cref="Terms"/>. The shapes of <see cref="PrfError"/> come first.</summary>
    public const int FirstX = PrfError.Count;
    public const int FirstY = FirstX + WcsTerms;
    public const int ZeroPoint = FirstY + WcsTerms;
    public const int Count = ZeroPoint + 1;

    // In pixels: the unit of distance in that quadratic.
    private const double WcsScale = 50;

    public double[] Terms { get; init; } = new double[Count];

    /// <summary>The stars' fluxes over what their magnitudes imply on the nominal zero point.</summary>
    public double FluxRatio => Math.Exp(Terms[ZeroPoint]);

    /// <summary>The relative error of <see cref="FluxRatio"/>.</summary>
    public double FluxRatioError { get; init; }

    /// <summary>How wrong the given PRF proves, in the units of <see cref="PrfError"/>.</summary>
    public double PrfErrorSize { get; init; }

    /// <summary>The relative error that the PRF's remaining error gives to every flux from the pixels.</summary>
    public double PrfFluxError { get; init; }

    /// <summary>The scatter of the stars' fluxes about what their magnitudes imply, as a share of that.</summary>
    public double MagnitudeSpread { get; init; } = FieldConstants.MagnitudeSpread;

    /// <summary>The root of the summed squared fluxes of the unresolved stars in one pixel's area, in e-/s.</summary>
    public double Confusion { get; init; }

    /// <summary>The share of its starlight by which a pixel's model may be wrong.</summary>
    public double Allowance { get; init; }

    /// <summary>Where a star's light is, given where the WCS puts it.</summary>
    public StampPosition Place(StampPosition nominal)
    {
        Span<double> powers = stackalloc double[WcsTerms];
        Powers(nominal, powers);
        double dx = 0, dy = 0;
        for (var i = 0; i < WcsTerms; i++)
        {
            dx += powers[i] * Terms[FirstX + i];
            dy += powers[i] * Terms[FirstY + i];
        }

        return nominal.Offset(dx, dy);
    }

    /// <summary>How far a star at a place moves for a unit of each of the WCS's terms, in pixels.</summary>
    public void Powers(StampPosition nominal, Span<double> powers)
    {
        var (u, v) = ((nominal.X - Centre.X) / WcsScale, (nominal.Y - Centre.Y) / WcsScale);
        ((ReadOnlySpan<double>)[1, u, v, u * u, u * v, v * v]).CopyTo(powers);
    }
}
