using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages;

/// <summary>
/// One target's light curve, for programs that use the pipeline as a library. Each series has one entry for each row of
/// the pixel file, and is NaN where a row was excluded.
/// </summary>
public sealed class LightCurve
{
    private readonly TargetResult result;

    private LightCurve(TargetResult result) => this.result = result;

    /// <summary>BJD − 2457000, in days, as in the pixel file.</summary>
    public ReadOnlyMemory<double> Time => result.Time;

    /// <summary>The star's whole flux in e-/s, not detrended.</summary>
    public ReadOnlyMemory<double> Flux => result.Fit.Curve.Flux;

    /// <summary>Its error, in e-/s.</summary>
    public ReadOnlyMemory<double> FluxError => result.Fit.Curve.FluxError;

    /// <summary>The sky, in e-/s a pixel.</summary>
    public ReadOnlyMemory<double> Sky => result.Fit.Curve.Sky;

    /// <summary>The flux divided by its trend.</summary>
    public ReadOnlyMemory<double> FlatFlux => result.Flat.Flux;

    /// <summary>What was odd about the target, and what was assumed. Read them before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => result.Warnings;

    /// <summary>Does what <c>jointphot run</c> does with default settings and no reference. It opens no connection.</summary>
    /// <param name="pixelFile">A SPOC target pixel file or a TESScut cutout.</param>
    /// <param name="prfFolder">A folder that holds the mission's PRF templates, at any depth.</param>
    /// <exception cref="InvalidDataException">A file cannot be used. The message names it, the cause and the remedy.</exception>
    public static LightCurve Measure(string pixelFile, string prfFolder) => Make(() =>
    {
        using var file = PixelFileReader.Read(pixelFile, new());
        var prf = new TemplateLibrary(prfFolder).Interpolate(FieldPlace.Of(file));
        var provenance = new Provenance(SoftwareVersion.Full, Path.GetFileName(pixelFile), prf.Description, null, null);
        return TargetPipeline.Process(new(file, prf.Prf, null, null, provenance), new());
    });

    /// <summary>Reads a FITS light curve that this or an earlier release wrote.</summary>
    /// <exception cref="InvalidDataException">The file is not one, or is damaged.</exception>
    public static LightCurve Read(string path) => Make(() => LightCurveFile.Read(path));

    /// <summary>Writes the whole result as FITS. The name never holds a partial file.</summary>
    public void Write(string path) => LightCurveFile.Write(path, result);

    private static LightCurve Make(Func<TargetResult> make)
    {
        try
        {
            return new(make());
        }
        catch (InputException problem)
        {
            throw new InvalidDataException(problem.Message, problem);
        }
    }
}
