using Photometry.Fits;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>Where a CCD pointed in a sector: the TAN-SIP WCS of one of its full frames.</summary>
internal sealed class CcdWcs
{
    // A CCD's corner is 8.5 degrees from its centre. Much further out, the distortion's polynomial can fold a star back onto the CCD.
    private const double ReachRadians = 10 * Math.PI / 180;

    private static readonly CcdPosition FirstPixel = new(1, 1);
    private static readonly string[] Stems = ["CTYPE", "CUNIT", "CRVAL", "CRPIX", "CD", "PC", "LONPOLE", "A_", "B_"];

    private readonly TangentProjection projection;

    private CcdWcs(TangentProjection projection) => this.projection = projection;

    /// <summary>From a full frame's header; null if it has no WCS.</summary>
    public static CcdWcs? Of(FitsHeader frame) => WcsKeywords.OfImage(frame) is { } projection ? new(projection) : null;

    /// <summary>The cards of a full frame's header that <see cref="Of"/> needs.</summary>
    public static FitsHeader CardsOf(FitsHeader frame)
    {
        var cards = new FitsHeader();
        foreach (var (keyword, value, _) in frame.Cards.Where(card => Array.Exists(Stems, stem => card.Keyword.StartsWith(stem, StringComparison.Ordinal))))
        {
            _ = value is string text ? cards.Add(keyword, text) : cards.Add(keyword, frame.GetDouble(keyword) ?? double.NaN);
        }

        return cards;
    }

    /// <summary>Where a star falls, which may be a little off the CCD; null if it is far off.</summary>
    public CcdPosition? Locate(SkyPosition star) =>
        SkyVector.Separation(star, projection.Reference) < ReachRadians && projection.ToStamp(star) is var place && double.IsFinite(place.X + place.Y)
            ? FirstPixel.Plus(place)
            : null;

    /// <summary>The tile that a star belongs to; null if it is not in the imaging area.</summary>
    public Tile? TileOf(SkyPosition star) => Locate(star) is { } place ? Tile.At(place) : null;

    /// <summary>The WCS of a stamp whose pixel (0, 0) is at <paramref name="origin"/>.</summary>
    public TangentProjection ForStamp(CcdPosition origin) =>
        projection with { ReferencePixel = projection.ReferencePixel.Offset(FirstPixel.Column - origin.Column, FirstPixel.Row - origin.Row) };
}
