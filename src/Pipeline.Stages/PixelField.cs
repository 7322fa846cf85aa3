using Pipeline.Stages.Fields;

namespace Pipeline.Stages;

/// <summary>
/// A pixel file of many stars, read and learned once: what <c>jointphot run --all-stars</c> does for one input. It holds the pixels until
/// it is disposed; the light curves outlive it.
/// </summary>
public sealed class PixelField : IDisposable
{
    private readonly StarField learned;
    private bool disposed;

    private PixelField(StarField learned)
    {
        this.learned = learned;
        Stars = [.. FieldStar.In(learned.Inputs.File, learned.Inputs.Catalog).Select(star => new FieldTarget(star))];
    }

    /// <summary>The catalogue's stars that lie on the pixels, the brightest first.</summary>
    public IReadOnlyList<FieldTarget> Stars { get; }

    /// <summary>Reads a file and learns its field, on every processor. It opens no connection.</summary>
    /// <param name="pixelFile">A TESScut cutout or a SPOC target pixel file.</param>
    /// <param name="options">The PRF, the settings, and a catalogue of every star there, whether or not it is to be measured.</param>
    /// <param name="cancellation">Stops the learning.</param>
    /// <exception cref="ArgumentException">The options have no catalogue, set the target's pixel, or set only one of the camera and the CCD.</exception>
    /// <exception cref="InvalidDataException">A file cannot be used. The message names it, the cause and the remedy.</exception>
    public static PixelField Open(string pixelFile, MeasureOptions options, CancellationToken cancellation = default)
    {
        var settings = options.Settings();
        if (options.Stars is null || settings.Facts.Target is not null)
        {
            throw new ArgumentException("A field's stars and their places are a catalogue's. Set Catalog, and not facts.target_pixel.", nameof(options));
        }

        return LightCurve.Guard(() =>
        {
            var file = TargetMeasurement.ReadPixels(pixelFile, settings);
            try
            {
                var catalog = options.Stars.Value.Near(file);
                var prf = options.Templates;
                var inputs = new FieldInputs(pixelFile, file, catalog, Path.GetFileName(options.Catalog), prf is null ? null : prf.Interpolate);
                return new PixelField(StarField.Learn(inputs, settings, new() { CancellationToken = cancellation }));
            }
            catch
            {
                file.Dispose();
                throw;
            }
        });
    }

    /// <summary>Measures one star. It is safe on many threads at once.</summary>
    /// <param name="star">One of <see cref="Stars"/>.</param>
    /// <param name="reference">A SPOC, TESS-SPOC or QLP light curve of that star and sector to compare with; null for none.</param>
    /// <exception cref="ArgumentException">The star is of another field.</exception>
    /// <exception cref="InvalidDataException">This star cannot be measured, though others may be. The message says why.</exception>
    public LightCurve Measure(FieldTarget star, string? reference = null)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (!Stars.Contains(star))
        {
            throw new ArgumentException($"{star.Name} is not one of this field's Stars.", nameof(star));
        }

        var (inputs, listed) = (learned.Inputs, star.Source.Star);
        var identity = inputs.File.Identity with { Tic = listed.Tic, Position = listed.Position };
        return LightCurve.Make(() =>
            FieldMeasurement.Run(learned, star.Source, reference is null ? null : LightCurve.ReadReference(reference, inputs.Source, identity)));
    }

    /// <summary>Gives back the pixels' memory. No star may still be being measured.</summary>
    public void Dispose()
    {
        disposed = true;
        learned.Inputs.File.Dispose();
    }
}
