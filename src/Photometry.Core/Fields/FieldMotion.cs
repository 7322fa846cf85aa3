using Photometry.Core.Algebra;
using Photometry.Core.FrameFitting;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Fields;

/// <summary>
/// What each pixel of a field gains when all its stars move or blur, the unresolved ones included. With it, a star's own scene
/// needs only the few neighbours whose flux may change.
/// </summary>
internal sealed class FieldMotion
{
    private const int Half = (int)FieldPrf.Reach;

    private static readonly StampShape Stamp = new((2 * Half) + 1, (2 * Half) + 1);

    private readonly StampShape field;

    // An image for each of the terms of shift and blur.
    private readonly RowMatrix images;

    private FieldMotion(StampShape field)
    {
        this.field = field;
        images = new(Term.Motions, field.PixelCount);
    }

    /// <param name="field">Its size.</param>
    /// <param name="sources">Its stars.</param>
    /// <param name="prf">Their PRF.</param>
    /// <param name="patches">The patches that were fitted.</param>
    /// <param name="faint">Each one's <see cref="PatchSurvey.UnresolvedFluxes"/>; null if it failed.</param>
    public static FieldMotion Of(StampShape field, SourceGrid sources, FieldPrf prf, Patch[] patches, double[]?[] faint)
    {
        var motion = new FieldMotion(field);
        var star = new RowMatrix(1 + Term.Motions, Stamp.PixelCount);
        foreach (var source in sources.All)
        {
            var pixel = new StampPosition(Math.Round(source.Position.X), Math.Round(source.Position.Y));
            star.Clear();
            StarDerivatives.Add(prf.At(source.Position), Stamp, source.Position.Offset(Half - pixel.X, Half - pixel.Y), 1, star, 0);
            motion.Add(star, pixel, source.Flux);
        }

        var phases = UnresolvedStars.Phases;
        for (var phase = 0; phase < phases.Length; phase++)
        {
            star.Clear();
            StarDerivatives.Add(prf.At(field.Centre), Stamp, Stamp.Centre.Offset(phases[phase].X, phases[phase].Y), 1, star, 0);
            for (var i = 0; i < patches.Length; i++)
            {
                var core = patches[i].Core;
                for (var pixel = 0; faint[i] is { } fluxes && pixel < core.Shape.PixelCount; pixel++)
                {
                    motion.Add(star, core.ToStamp(core.Shape.PositionOf(pixel)), fluxes[(pixel * phases.Length) + phase]);
                }
            }
        }

        return motion;
    }

    /// <summary>A window's part: an image in each row, in e-/s for a unit of each term from <see cref="Term.ShiftX"/> on.</summary>
    public RowMatrix Cut(StampWindow window)
    {
        var cut = new RowMatrix(Term.Motions, window.Shape.PixelCount);
        for (var row = 0; row < cut.Rows; row++)
        {
            window.Cut(images[row], cut[row]);
        }

        return cut;
    }

    /// <summary>Adds a stamp that is centred on a pixel of the field, or beside it.</summary>
    private void Add(RowMatrix star, StampPosition centre, double flux)
    {
        var (left, top) = ((int)centre.X - Half, (int)centre.Y - Half);
        var first = Math.Max(-left, 0);
        var count = Math.Min(Stamp.Width, field.Width - left) - first;
        for (var row = 0; count > 0 && row < images.Rows; row++)
        {
            for (var y = Math.Max(-top, 0); y < Math.Min(Stamp.Height, field.Height - top); y++)
            {
                var line = images[row].Slice(((top + y) * field.Width) + left + first, count);
                Elementwise.AddScaled(star[1 + row].Slice((y * Stamp.Width) + first, count), flux, line);
            }
        }
    }
}
