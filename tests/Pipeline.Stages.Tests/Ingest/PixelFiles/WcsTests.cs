using System.Globalization;
using CsCheck;
using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Tests.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

public class WcsTests
{
    private const string Sip = "CD1_1=-0.005 CD1_2=0.002 CD2_1=0.002 CD2_2=0.0055 A_ORDER=3 B_ORDER=2 A_2_0=2e-4 A_1_2=-3e-6 B_1_1=1e-4 B_0_2=-2e-4";

    // Expected: astropy 5.2.1, WCS(header).all_pix2world(-40, 25, 0). The field straddles RA 0.
    [Theory]
    [InlineData("CDELT1=-0.0057 CDELT2=0.0056 PC1_1=0.6 PC1_2=-0.8 PC2_1=0.79 PC2_2=0.61", 0.70212644279, -69.30517486613)]
    [InlineData("CD1_1=-0.005 CD1_2=0.002 CD2_2=0.0055 CDELT1=3", 0.71291402550, -69.06922850953)]
    [InlineData("CDELT1=-0.0057 CDELT2=0.0056", 0.66406889316, -69.06707709795)]
    [InlineData("CDELT1=-0.0057 CDELT2=0.0056 CROTA2=30", 0.38773171722, -68.96515738287)]
    [InlineData("CDELT1=-0.0057 CDELT2=0.0056 LONPOLE=150", 0.38773171722, -68.96515738287)]
    [InlineData(Sip, 0.70854673112, -69.15405113997)]
    public void EveryForm_AgreesWithAstropy_BothWays(string cards, double ra, double dec)
    {
        var wcs = Parse(cards)!;

        var sky = wcs.ToSky(new(-40, 25));

        Assert.Equal(ra, sky.RaDegrees, 1e-10);
        Assert.Equal(dec, sky.DecDegrees, 1e-10);
        Assert.Equal(0, wcs.ToStamp(new(ra, dec)).DistanceTo(new(-40, 25)), 1e-7);
    }

    [Fact]
    public void ToStamp_UndoesToSky_AnywhereOnTheSky() =>
        Gen.Select(Gen.Double[0, 360], Gen.Double[-90, 90], Gen.Double[-60, 60], Gen.Double[-60, 60]).Check(values =>
        {
            var wcs = Parse(Sip)! with { Reference = new(values.Item1, values.Item2) };
            var place = new StampPosition(values.Item3, values.Item4);

            Assert.Equal(0, wcs.ToStamp(wcs.ToSky(place)).DistanceTo(place), 1e-8);
        });

    [Fact]
    public void Antipode_DoesNotLandOnTheStamp() => Assert.True(double.IsNaN(Parse("CDELT1=-0.0057 CDELT2=0.0056")!.ToStamp(new(179.99, 69.2)).X));

    [Theory]
    [InlineData("")]
    [InlineData("CDELT1=0.0057 CDELT2=0.0057 PC1_1=0 PC1_2=0 PC2_1=0 PC2_2=0")]
    [InlineData("CDELT1=0.0057 CDELT2=0.0057 CRVAL2=91")]
    [InlineData("CDELT1=0.0057 CDELT2=0.0057 CTYPE1=2.84")]
    public void UnsoundKeywords_GiveNoProjection(string cards) => Assert.Null(Parse(cards));

    private static TangentProjection? Parse(string text)
    {
        var cards = new Dictionary<string, object> { ["CTYPE1"] = "RA---TAN", ["CTYPE2"] = "DEC--TAN" };
        foreach (var pair in $"CRVAL1=359.99 CRVAL2=-69.2 CRPIX1=3.25 CRPIX2=2.5 {text}".TrimEnd().Split(' ').Select(card => card.Split('=')))
        {
            cards[pair[0]] = double.Parse(pair[1], CultureInfo.InvariantCulture);
        }

        return WcsKeywords.OfImage(ProductFiles.Header(cards));
    }
}
