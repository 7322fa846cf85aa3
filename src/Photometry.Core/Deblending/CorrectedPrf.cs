using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>A PRF with its error, as a stamp's own stars show it, put right.</summary>
/// <param name="Given">The PRF before the correction.</param>
/// <param name="Coefficients">One for each shape of <see cref="PrfError"/>.</param>
internal sealed record CorrectedPrf(IPixelResponse Given, ReadOnlyMemory<double> Coefficients) : IPixelResponse
{
    public void Render(StampShape shape, StampPosition star, Span<double> shares)
    {
        Given.Render(shape, star, shares);
        PrfError.AddSum(shape, star, Coefficients.Span, shares);
    }
}
