using Photometry.Core.Geometry;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The columns of a pixel file that are read, once their layout, sizes and units are found to be sound.</summary>
internal sealed record PixelColumns(StampShape Shape, FitsColumn Time, FitsColumn Flux, FitsColumn? Sky, FitsColumn? CadenceNumber, FitsColumn? Quality)
{
    /// <summary>Flux and sky are two unknowns, and a third pixel is needed to judge their fit.</summary>
    public const int FewestPixels = 3;

    public const int MostPixels = 250_000;
    public const int MostRows = 5_000_000;

    /// <summary>Rows × pixels: 2 GiB in memory.</summary>
    public const int MostValues = 1 << 29;

    private const string RequestSubject = "Give a TESS target pixel file (_tp.fits) or a TESScut cutout.";

    /// <summary>TIMECORR, if it holds a number in each row.</summary>
    public FitsColumn? TimeCorrection { get; init; }

    /// <summary>A cutout's FFI_FILE.</summary>
    public FitsColumn? FullFrame { get; init; }

    /// <exception cref="InputException">The file is another product, or its table cannot be used.</exception>
    public static Warned<PixelColumns> Of(string path, ProductHeaders headers)
    {
        if (headers.Kind != ProductKind.PixelFile)
        {
            var remedy = headers.Kind switch
            {
                ProductKind.ReferenceCurve => $"{RequestSubject} A light curve to compare with goes to --reference.",
                ProductKind.Cube => "Say which of its stars to measure, with --all-stars or --stars. It must not be in a zip archive.",
                ProductKind.FullFrame => FullFrames.Remedy(path),
                _ => RequestSubject,
            };
            throw new InputException(ProblemKind.WrongProduct, path, $"not a TESS pixel file: it is {headers.Description}", remedy);
        }

        var table = headers.Table!;
        var flux = table.Find("FLUX")!;
        if (flux.Dimensions is not [var width, var height])
        {
            throw new InputException(ProblemKind.WrongProduct, path, "not a pixel time series: its FLUX column does not hold an image in each row", RequestSubject);
        }

        // astrocut's cutouts along a path have the first two, and tess-asteroids' files the others.
        if (Array.Find(["TGT_X", "TGT_RA", "CORNER1", "RA_PRED"], name => table.Find(name) is not null) is { } moving)
        {
            throw new InputException(
                ProblemKind.WrongProduct,
                path,
                $"not of a fixed star: its {moving} column shows that the stamp follows a moving target",
                "jointphot fits a scene that stands still. Use aperture photometry along the path for an asteroid or a comet.");
        }

        var columns = new PixelColumns(new(width, height), table.Find("TIME")!, flux, table.Find("FLUX_BKG"), table.Find("CADENCENO"), table.Find("QUALITY"))
        {
            TimeCorrection = table.Find("TIMECORR") is { IsNumeric: true, Count: 1 } correction ? correction : null,
            FullFrame = table.Find("FFI_FILE") is { TypeCode: 'A' } name ? name : null,
        };
        columns.CheckLayout(path);
        columns.CheckSize(path, table.RowCount);
        List<Warning> warnings = [];
        if (columns.Time.TypeCode == 'E')
        {
            warnings.Add(WarningCode.TimeDoubtful.Because("TIME is stored in single precision, so it is good to about 10 seconds only."));
        }

        if (columns.Quality is null)
        {
            warnings.Add(WarningCode.FileIncomplete.Because("There is no QUALITY column; every cadence was taken to be good."));
        }

        return new(columns, warnings);
    }

    private void CheckLayout(string path)
    {
        foreach (var column in (FitsColumn?[])[Time, CadenceNumber, Quality, Flux, Sky])
        {
            var image = column == Flux || column == Sky;
            var turned = image && column?.Dimensions is [var width, _] && width != Shape.Width;
            if (column is not null && (!column.IsNumeric || column.Count != (image ? Shape.PixelCount : 1) || turned))
            {
                var expected = image ? $"one {Shape.Width}x{Shape.Height} image" : "one number";
                throw new InputException(
                    ProblemKind.Malformed, path, $"its {column.Name} column does not hold {expected} in each row", "Download it again, or check the program that wrote it.");
            }
        }
    }

    private void CheckSize(string path, int rows)
    {
        var stamp = $"{Shape.Width}x{Shape.Height}";
        if (Shape.PixelCount > MostPixels || rows > MostRows || (long)rows * Shape.PixelCount > MostValues)
        {
            throw new InputException(
                ProblemKind.Malformed,
                path,
                $"over a size limit: it declares {rows} rows of {stamp} pixels, and the limits are {MostRows} rows, {MostPixels} pixels and {MostValues} values in all",
                "Use a smaller stamp or fewer cadences.");
        }

        if (Shape.PixelCount < FewestPixels)
        {
            throw new InputException(
                ProblemKind.Unmeasurable, path, $"its {stamp} stamp is too small to separate star from sky", "Use a larger cutout; 11x11 pixels is usual.");
        }

        if (rows == 0)
        {
            throw new InputException(ProblemKind.Unmeasurable, path, "its table has no cadences", "Check that the star was observed in this sector.");
        }
    }
}
