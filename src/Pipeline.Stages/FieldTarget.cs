using Pipeline.Stages.Fields;

namespace Pipeline.Stages;

/// <summary>A catalogue star on the pixels of a <see cref="PixelField"/>.</summary>
public sealed class FieldTarget
{
    internal FieldTarget(FieldStar source) => Source = source;

    /// <summary>Such as "TIC 25155310" or "Gaia 4666498154837086208".</summary>
    public string Name => Source.Star.Name;

    /// <summary>Null if the catalogue gives none.</summary>
    public long? Tic => Source.Star.Tic?.Value;

    /// <summary>The catalogue's, or one estimated from Gaia's bands; null if neither is possible.</summary>
    public double? TessMagnitude => Source.Star.TessMagnitude;

    /// <summary>ICRS, at the time of the observation.</summary>
    public double RaDegrees => Source.Star.Position.RaDegrees;

    /// <summary>ICRS, at the time of the observation.</summary>
    public double DecDegrees => Source.Star.Position.DecDegrees;

    /// <summary>Its zero-based column in the file, by the WCS.</summary>
    public double X => Source.Place.X;

    /// <summary>Its zero-based row.</summary>
    public double Y => Source.Place.Y;

    internal FieldStar Source { get; }
}
