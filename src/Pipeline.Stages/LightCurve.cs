using Photometry.Fits;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Library;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>
/// One target's light curve, for programs that use the pipeline as a library. Each series has one entry for each row of
/// the pixel file, and is NaN where a row was excluded.
/// </summary>
public sealed class LightCurve
{
    private readonly TargetResult result;
    private readonly Lazy<ResultContents> contents;

    private LightCurve(TargetResult result)
    {
        this.result = result;
        contents = new(() => ResultContents.Of(result));
    }

    /// <summary>BJD − 2457000, in days, as in the pixel file.</summary>
    public ReadOnlyMemory<double> Time => result.Time;

    /// <summary>The star's total flux in e-/s, not detrended.</summary>
    public ReadOnlyMemory<double> Flux => result.Fit.Curve.Flux;

    /// <summary>Its error, in e-/s.</summary>
    public ReadOnlyMemory<double> FluxError => result.Fit.Curve.FluxError;

    /// <summary>The sky, in e-/s per pixel.</summary>
    public ReadOnlyMemory<double> Sky => result.Fit.Curve.Sky;

    /// <summary>The flux divided by its trend.</summary>
    public ReadOnlyMemory<double> FlatFlux => result.Flat.Flux;

    /// <summary>BJD − 2457000 for the target's own direction. Time a cutout's events with this. NaN if it could not be found.</summary>
    public ReadOnlyMemory<double> TimeStar => Columns.Numbers("TIME_STAR");

    /// <summary>The flux less the instrument's systematics, in e-/s. Empty in a file of the first release.</summary>
    public ReadOnlyMemory<double> CorrectedFlux => result.Corrected?.Flux ?? default;

    /// <summary>Its error, in e-/s.</summary>
    public ReadOnlyMemory<double> CorrectedFluxError => result.Corrected?.FluxError ?? default;

    /// <summary>The correction's own error, in e-/s. It is much the same error for days, so it does not average out. Empty if it is not known.</summary>
    public ReadOnlyMemory<double> CorrectedFluxSlowError => result.Corrected?.SlowError ?? default;

    /// <summary>Why a row was excluded, and what was unusual in the others.</summary>
    public ReadOnlyMemory<FitFlags> Flags => result.Flags;

    /// <summary>Every column of the light curve: the LIGHTCURVE table.</summary>
    public ResultTable Columns => Tables["LIGHTCURVE"];

    /// <summary>The stars of the model, the target first: the STARS table.</summary>
    public ResultTable Stars => Tables[StarsHdu.Name];

    /// <summary>Every table of the FITS file by its name, such as SCATTER or NEIGHBOURS.</summary>
    public IReadOnlyDictionary<string, ResultTable> Tables => contents.Value.Tables;

    /// <summary>Every image of the FITS file by its name, such as MEDIAN or APERTURE, indexed [row, column].</summary>
    public IReadOnlyDictionary<string, double[,]> Images => contents.Value.Images;

    /// <summary>The FITS file's primary header: the star, the settings, and figures such as the CDPP. It is a copy, and its text is escaped as in the file.</summary>
    public FitsHeader Header => contents.Value.Header;

    /// <summary>What was odd about the target, and what was assumed. Read them before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => [.. result.Warnings.Select(warning => warning.Message)];

    /// <summary>The kinds of those warnings, such as <c>signal_off_target</c>: each once, the gravest first. Unlike the words, they never change.</summary>
    public IReadOnlyList<string> WarningCodes => [.. result.Warnings.Codes().Select(code => code.Name)];

    /// <summary>Does what <c>jointphot run</c> does with default settings and no reference. It opens no connection.</summary>
    /// <param name="pixelFile">A SPOC target pixel file or a TESScut cutout.</param>
    /// <param name="prfFolder">A folder that holds the mission's PRF templates, at any depth.</param>
    /// <exception cref="InvalidDataException">A file cannot be used. The message names it, the cause and the remedy.</exception>
    public static LightCurve Measure(string pixelFile, string prfFolder) => Measure(pixelFile, new MeasureOptions { PrfFolder = prfFolder });

    /// <summary>Does what <c>jointphot run</c> does for one target. It opens no connection, and is safe on any thread.</summary>
    /// <param name="pixelFile">A SPOC target pixel file or a TESScut cutout.</param>
    /// <param name="options">The PRF, the catalogue and the settings.</param>
    /// <param name="reference">A SPOC, TESS-SPOC or QLP light curve of the same star and sector to compare with; null for none.</param>
    /// <exception cref="ArgumentException">The options set only one of the camera and the CCD.</exception>
    /// <exception cref="InvalidDataException">A file cannot be used. The message names it, the cause and the remedy.</exception>
    public static LightCurve Measure(string pixelFile, MeasureOptions options, string? reference = null) => Make(() =>
    {
        var settings = options.Settings();
        using var file = TargetMeasurement.ReadPixels(pixelFile, settings);
        var prf = options.Templates?.Interpolate(FieldPlace.Of(file));
        var stars = options.Stars?.Value.Near(file);
        var target = ChosenStar.Identify(file, stars, keepPlace: settings.Position != PositionMode.Fit);
        var comparison = reference is null ? null : ReadReference(reference, pixelFile, target.Identity);
        return TargetMeasurement.Run(pixelFile, target, prf, comparison, stars, Path.GetFileName(options.Catalog), settings);
    });

    /// <summary>Reads a FITS light curve that this or an earlier release wrote.</summary>
    /// <exception cref="InvalidDataException">The file is not one, or is damaged.</exception>
    public static LightCurve Read(string path) => Make(() => LightCurveFile.Read(path));

    /// <summary>Writes the whole result as FITS. The name never holds a partial file.</summary>
    public void Write(string path) => LightCurveFile.Write(path, result);

    /// <summary>Writes the target's page as one HTML file that needs no other.</summary>
    public void WritePage(string path) => AtomicFile.Write(path, stream => TargetPage.Write(stream, result, null, []));

    internal static ReferenceCurve ReadReference(string path, string pixelFile, TargetIdentity target)
    {
        var identity = ReferenceIdentity.Of(path);
        return ReferenceIdentity.Conflict(identity, target) ? throw ReferenceIdentity.Mismatch(path, identity, pixelFile, target) : ReferenceReader.Read(path);
    }

    internal static LightCurve Make(Func<TargetResult> make) => new(Guard(make));

    /// <summary>Turns a fault of the input into the exception that the library documents.</summary>
    internal static T Guard<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (InputException problem)
        {
            throw new InvalidDataException(problem.Message, problem);
        }
    }
}
