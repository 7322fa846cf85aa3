using Photometry.Core.Geometry;

namespace Photometry.Core.Deblending;

/// <summary>The stars and the sky of a stacked image. The first star is the target.</summary>
/// <param name="Sky">The light that is no star's.</param>
/// <param name="Stars">The target and its neighbours.</param>
internal sealed record Scene(SkyPlane Sky, IReadOnlyList<SceneStar> Stars)
{
    public SceneStar Target => Stars[0];
}

/// <summary>B: a sky that is a plane, in e-/s a pixel.</summary>
/// <param name="Level">At the target's nominal position.</param>
/// <param name="SlopeX">The rise from one column to the next.</param>
/// <param name="SlopeY">The rise from one row to the next.</param>
internal readonly record struct SkyPlane(double Level, double SlopeX = 0, double SlopeY = 0);

/// <summary>A star as fitted.</summary>
/// <param name="Position">x: where it is.</param>
/// <param name="Flux">F: its whole flux, in e-/s.</param>
/// <param name="Known">What was known of it before; null for a star found in the image.</param>
/// <param name="FluxError">The flux's error with all else free, in e-/s.</param>
internal sealed record SceneStar(StampPosition Position, double Flux, KnownStar? Known = null, double FluxError = double.NaN)
{
    /// <summary>Whether it is seen to vary. Its position is then that of its variation, and is not fitted to the stacked image.</summary>
    public bool Variable { get; init; }

    /// <summary>Whether it exists whatever the stacked image says: a catalogue lists it, or it varies.</summary>
    public bool IsCertain => Known is not null || Variable;
}

/// <summary>A star known from a header or a catalogue. All such stars share the WCS's error, and so move together in a fit.</summary>
/// <param name="Name">What it is called in the results.</param>
/// <param name="Position">Where the WCS puts it.</param>
/// <param name="Flux">What its magnitude implies, in e-/s; null if it has none.</param>
internal sealed record KnownStar(string Name, StampPosition Position, double? Flux);
