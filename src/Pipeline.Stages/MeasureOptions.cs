using System.Globalization;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Settings.Parsing;
using StarCatalog = Pipeline.Stages.Ingest.Catalogs.Catalog;

namespace Pipeline.Stages;

/// <summary>
/// How <see cref="LightCurve"/> measures a target. Immutable, and safe to share between threads. The templates and the
/// catalogue are read once, however many targets use the options or those made from them by <c>With</c>.
/// </summary>
public sealed class MeasureOptions
{
    private PipelineSettings settings = new();

    /// <summary>A folder that holds the mission's PRF templates, at any depth; null for a Gaussian fitted to the star.</summary>
    public required string? PrfFolder
    {
        get;
        init
        {
            field = value;
            Templates = value is null ? null : new(value);
        }
    }

    /// <summary>A table of TIC or Gaia rows that gives the neighbours; null, the default, to find them in the stamp alone.</summary>
    public string? Catalog
    {
        get;
        init
        {
            field = value;
            Stars = value is null ? null : new(() => StarCatalog.Read(value), LazyThreadSafetyMode.PublicationOnly);
        }
    }

    internal TemplateLibrary? Templates { get; private init; }

    internal Lazy<StarCatalog>? Stars { get; private init; }

    /// <summary>A copy with one setting changed. A setting that is never changed has the default of <c>jointphot run</c>.</summary>
    /// <param name="key">Its key in the config file, such as "fit.model".</param>
    /// <param name="value">Its value as the flag takes it, such as "isolated". Semicolons separate several transits.</param>
    /// <exception cref="ArgumentException">There is no such setting, or it cannot take that value. The message says what would do.</exception>
    public MeasureOptions With(string key, string value)
    {
        var copy = (MeasureOptions)MemberwiseClone();
        try
        {
            copy.settings = SettingKeys.Apply(settings, key, value);
        }
        catch (FormatException error)
        {
            throw new ArgumentException($"{key} cannot be '{value}'. {error.Message}", nameof(value), error);
        }
        catch (KeyNotFoundException error)
        {
            throw new ArgumentException(
                $"'{key}' is not a setting of one target's measurement. Give a config key such as fit.model; the PRF, the catalogue and the reference are given apart.", nameof(key), error);
        }

        return copy;
    }

    /// <summary>A copy with a setting changed to a number, or to several, such as a transit's period, epoch and duration.</summary>
    /// <exception cref="ArgumentException">There is no such setting, or it cannot take those numbers.</exception>
    public MeasureOptions With(string key, params double[] numbers) =>
        With(key, string.Join(',', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture))));

    /// <summary>A copy with a switch, such as "fit.neighbours", turned on or off.</summary>
    /// <exception cref="ArgumentException">There is no such switch.</exception>
    public MeasureOptions With(string key, bool on) => With(key, on ? "true" : "false");

    internal PipelineSettings Settings() => SettingKeys.HasHalfADetector(settings)
        ? throw new ArgumentException("The camera and the CCD go together. Set both facts.camera and facts.ccd, or neither.")
        : settings with { Prf = PrfFolder is null ? PrfKind.Gaussian : PrfKind.Mission };
}
