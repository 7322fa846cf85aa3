using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>
/// Where a stamp lies on the sky and on the CCD. A file says so twice, in its table and in its APERTURE image, and a tool that
/// crops it may bring only one up to date: lightkurve's cutout() leaves the image's behind.
/// </summary>
/// <param name="Wcs">Null if the header has none that is usable.</param>
/// <param name="Origin">The CCD position of pixel (0, 0), as the header gives it.</param>
internal sealed record StampGeometry(TangentProjection? Wcs, CcdPosition? Origin)
{
    // In pixels.
    private const double Agreement = 0.1;

    // One place counts as the star's if it stands out this many times more than the other.
    private const double Decisive = 3;

    /// <summary>Takes the one that describes the pixels, where the two disagree.</summary>
    /// <param name="table">The table's header.</param>
    /// <param name="flux">Its FLUX column.</param>
    /// <param name="aperture">The APERTURE image.</param>
    /// <param name="target">RA_OBJ and DEC_OBJ.</param>
    /// <param name="image">A typical frame.</param>
    public static Warned<StampGeometry> Of(FitsHeader table, FitsColumn flux, ApertureImage aperture, SkyPosition? target, double[] image)
    {
        // SPOC's first image column is its fourth, and some files describe only that one. Dropping a column can leave the cards at their old number.
        var ofTable = new StampGeometry(
            WcsKeywords.OfColumn(table, flux.Number) ?? WcsKeywords.OfColumn(table, 5) ?? WcsKeywords.OfColumn(table, 4),
            WcsKeywords.OriginOfColumn(table, flux.Number) ?? WcsKeywords.OriginOfColumn(table, 5) ?? WcsKeywords.OriginOfColumn(table, 4));
        var ofImage = new StampGeometry(WcsKeywords.OfImage(aperture.Header), WcsKeywords.OriginOfImage(aperture.Header));
        var shape = new StampShape(flux.Dimensions[0], flux.Dimensions[1]);
        if (ofTable.Wcs is not { } tableWcs || ofImage.Wcs is not { } imageWcs || Agree(tableWcs, imageWcs, shape, target))
        {
            var agreed = new StampGeometry(ofImage.Wcs ?? ofTable.Wcs, ofTable.Origin ?? ofImage.Origin);
            if (ofTable.Origin is { } one && ofImage.Origin is { } other && one != other)
            {
                return new(agreed, WarningCode.CcdPosition.Because(Invariant($"The table puts the stamp at CCD column {one.Column}, row {one.Row}, and the APERTURE image at {other.Column}, {other.Row}. The table's place chose the PRF and the read noise; correct the wrong one in the pixel file.")));
            }

            return agreed;
        }

        var sky = target ?? tableWcs.Reference;
        var byTable = tableWcs.ToStamp(sky);
        var byImage = imageWcs.ToStamp(sky);
        var useTable = aperture.HasOtherShape || IsTableRight(ofTable, ofImage, byTable, byImage, shape, image);
        StampGeometry chosen = useTable ? new(tableWcs, ofTable.Origin ?? ofImage.Origin) : new(imageWcs, ofImage.Origin ?? ofTable.Origin);
        return new(chosen, WarningCode.StampEdited.Because($"The file's two WCSs disagree, as after cropping: the table's puts the target at {TargetPlacement.Show(byTable)} and the APERTURE image's at {TargetPlacement.Show(byImage)}. "
            + $"The {(useTable ? "table" : "image")}'s was used. If it is the wrong one, give --target-pixel."));
    }

    /// <summary>Warns if the WCS shows that these are not the CCD's own pixels, to which alone the mission's PRF applies.</summary>
    public Warning? CheckPixelGrid()
    {
        // TESS's pixels are 19.5 to 21 arcseconds wide, and every CCD sees the sky with the same handedness.
        var area = Wcs?.Matrix.Determinant ?? double.NaN;
        if (3600 * Math.Sqrt(Math.Abs(area)) is (< 17 or > 25) and var width)
        {
            return WarningCode.StampEdited.Because(Invariant($"The WCS gives pixels of {width:0.#} arcseconds, not TESS's 21. If they were binned or resampled, the mission's PRF and the noise model do not apply, and the flux is wrong: use the original pixels, or --prf gaussian."));
        }

        if (area < 0)
        {
            return WarningCode.StampEdited.Because("The WCS shows the stamp flipped or transposed from the CCD's layout, so the mission's PRF is its mirror image, and the flux may be off by several per cent. Use the original pixels.");
        }

        return null;
    }

    // At the target, and at two corners, which a flip about the target would move. The table's cannot hold an image's distortion.
    private static bool Agree(TangentProjection table, TangentProjection image, StampShape shape, SkyPosition? target)
    {
        var place = target is { } sky && table.ToStamp(sky) is var located && shape.Contains(located) ? located : shape.Centre;
        double Offset(StampPosition at) => image.ToStamp(table.ToSky(at)).DistanceTo(at);
        return Offset(place) < Agreement && Offset(place.Offset(3, 0)) < 1 && Offset(place.Offset(0, 3)) < 1;
    }

    private static bool IsTableRight(StampGeometry ofTable, StampGeometry ofImage, StampPosition byTable, StampPosition byImage, StampShape shape, double[] image)
    {
        // Cropping moves the target whole pixels towards the stamp's corner, and that corner as far up the CCD.
        var (columns, rows) = (byImage.X - byTable.X, byImage.Y - byTable.Y);
        var tableCropped = IsCrop(columns, rows);
        var cornerFollows = Math.Abs((ofTable.Origin?.Column - ofImage.Origin?.Column - columns) ?? 1) < Agreement
            && Math.Abs((ofTable.Origin?.Row - ofImage.Origin?.Row - rows) ?? 1) < Agreement;
        if (cornerFollows && (tableCropped || IsCrop(-columns, -rows)))
        {
            return tableCropped;
        }

        // Where nothing decides, the image's is taken, since that is the one that astropy reads and people refine.
        var atTable = Prominence(image, shape, byTable);
        var atImage = Prominence(image, shape, byImage);
        return atTable > Decisive * atImage || (tableCropped && atImage <= Decisive * atTable);
    }

    private static bool IsCrop(double columns, double rows) =>
        Math.Min(columns, rows) > -Agreement && Math.Max(columns, rows) > Agreement
        && Math.Abs(columns - Math.Round(columns)) < Agreement && Math.Abs(rows - Math.Round(rows)) < Agreement;

    /// <summary>How far the light within a pixel of a place stands above that of the ring round it; 0 if it does not, or is off the stamp.</summary>
    private static double Prominence(double[] image, StampShape shape, StampPosition place)
    {
        double core = 0, coreWeight = 0, ring = 0, ringWeight = 0;
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            var distance = shape.PositionOf(pixel).DistanceTo(place);
            if (double.IsFinite(image[pixel]) && distance < 2.5)
            {
                var inner = Math.Exp(-2 * distance * distance);
                var outer = Math.Exp(-2 * (distance - 1.5) * (distance - 1.5));
                core += inner * image[pixel];
                coreWeight += inner;
                ring += outer * image[pixel];
                ringWeight += outer;
            }
        }

        return shape.Contains(place) && (core / coreWeight) - (ring / ringWeight) is > 0 and var excess ? excess : 0;
    }
}
