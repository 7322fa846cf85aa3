using Photometry.Core.Geometry;

namespace Photometry.Core.Prf;

/// <summary>A pixel response function (PRF): the share of a star's flux that lands in each whole pixel.</summary>
public interface IPixelResponse
{
    /// <summary>
    /// Fills <paramref name="shares"/>, row after row, for a star at <paramref name="star"/>, which may lie off the
    /// stamp. Light that misses the stamp is not redistributed, so the shares sum to at most about 1.
    /// </summary>
    void Render(StampShape shape, StampPosition star, Span<double> shares);
}
