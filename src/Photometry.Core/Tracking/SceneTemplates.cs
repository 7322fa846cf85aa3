using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Scenes;
using Photometry.Core.Simd;

namespace Photometry.Core.Tracking;

/// <summary>
/// What a frame gains for a unit of each <see cref="Term"/>. A star's image is its flux times its PRF expanded to first
/// order in shift and blur, so a star's template depends on the pointing, and the pointing's on every star's flux.
/// </summary>
internal sealed class SceneTemplates
{
    // In pixels. Nearer than this, a neighbour's changes cannot be told from the target's, and it is taken to be steady.
    private const double LeastSeparation = 0.7;

    // Wide enough to smooth a PRF table's roughness, in pixels.
    private const double Nudge = 0.15;

    // For each star that has a term: its shares, then their derivatives by each motion.
    private readonly RowMatrix byStar;

    // For each motion: the derivative of each such star's shares, then of all the steady light.
    private readonly RowMatrix byMotion;
    private readonly RowMatrix sky;
    private readonly double[] factors;

    /// <param name="fit">The scene that the frames depart from.</param>
    /// <param name="followPointing">False fixes the stars' places.</param>
    /// <param name="width">The vector width to work at.</param>
    public SceneTemplates(SceneFit fit, bool followPointing, VectorWidth width)
    {
        var (image, scene) = (fit.Image, fit.Scene);
        Stars = [.. Enumerable.Range(0, scene.Stars.Count).Where(i => i == 0 || scene.Stars[i].Position.DistanceTo(scene.Target.Position) >= LeastSeparation)];
        (Pixels, Width, factors) = (image.Shape.PixelCount, width, new double[Stars.Count + 1]);
        (byStar, byMotion, sky) = (NewImages(Stars.Count * (1 + Term.Motions)), NewImages(Term.Motions * factors.Length), NewImages(3));

        var still = new double[RowMatrix.Padded(Count)];
        (still[Term.Sky], still[Term.SlopeX], still[Term.SlopeY]) = (scene.Sky.Level, scene.Sky.SlopeX, scene.Sky.SlopeY);
        var derivatives = NewImages(1 + Term.Motions);
        for (int star = 0, slot = 0; star < scene.Stars.Count; star++)
        {
            Differentiate(fit, scene.Stars[star].Position, derivatives);
            var varies = slot < Stars.Count && Stars[slot] == star;
            for (var motion = followPointing ? 0 : 2; motion < Term.Motions; motion++)
            {
                var row = byMotion[(motion * factors.Length) + (varies ? slot : Stars.Count)];
                derivatives.Accumulate([varies ? 1 : scene.Stars[star].Flux], row, 1 + motion);
                if (varies)
                {
                    row.CopyTo(byStar[(slot * (1 + Term.Motions)) + 1 + motion]);
                }
            }

            if (varies)
            {
                derivatives[0].CopyTo(byStar[slot * (1 + Term.Motions)]);
                still[TermOf(slot++)] = scene.Stars[star].Flux;
            }
        }

        (Still, Amendments) = (still, NewImages(2));
        DrawSky(image);
        if (followPointing)
        {
            AddClutterSlopes(image.Shape, fit.Residual());
        }
    }

    /// <summary>The scene's stars that have a term, in the order of their terms: the target first.</summary>
    public IReadOnlyList<int> Stars { get; }

    /// <summary>The number of terms.</summary>
    public int Count => Term.FirstNeighbour + Stars.Count - 1;

    public int Pixels { get; }

    public VectorWidth Width { get; }

    /// <summary>Images to add to the templates of the two shifts.</summary>
    public RowMatrix Amendments { get; }

    /// <summary>Whether <see cref="Amendments"/> are added.</summary>
    public bool Amended { get; set; }

    /// <summary>The terms of the still image, padded.</summary>
    public ReadOnlyMemory<double> Still { get; }

    /// <summary>The term for the flux of an entry of <see cref="Stars"/>.</summary>
    public static int TermOf(int slot) => slot == 0 ? Term.Flux : Term.FirstNeighbour + slot - 1;

    /// <summary>A matrix with one image in each row.</summary>
    public RowMatrix NewImages(int count) => new(count, Pixels, Width);

    /// <summary>Writes each term's template, at the given values of the terms, to its row.</summary>
    public void Draw(ReadOnlySpan<double> terms, RowMatrix templates)
    {
        templates.Clear();
        Span<double> motions = stackalloc double[1 + Term.Motions];
        motions[0] = 1;
        terms.Slice(Term.ShiftX, Term.Motions).CopyTo(motions[1..]);
        for (var slot = 0; slot < factors.Length - 1; slot++)
        {
            byStar.Accumulate(motions, templates[TermOf(slot)], slot * motions.Length);
            factors[slot] = terms[TermOf(slot)];
        }

        factors[^1] = 1;
        for (var motion = 0; motion < Term.Motions; motion++)
        {
            byMotion.Accumulate(factors, templates[Term.ShiftX + motion], motion * factors.Length);
        }

        if (Amended)
        {
            Elementwise.AddScaled(Amendments[0], 1, templates[Term.ShiftX]);
            Elementwise.AddScaled(Amendments[1], 1, templates[Term.ShiftY]);
        }

        for (var row = 0; row < sky.Rows; row++)
        {
            sky[row].CopyTo(templates[Term.Sky + row]);
        }
    }

    /// <summary>A star's shares, and their first and second derivatives by its position: x, y, xx, yy, xy.</summary>
    private void Differentiate(SceneFit fit, StampPosition star, RowMatrix result)
    {
        ReadOnlySpan<(int X, int Y)> nudges = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)];
        Span<double> drawn = stackalloc double[nudges.Length * Pixels];
        for (var i = 0; i < nudges.Length; i++)
        {
            fit.Prf.Render(fit.Image.Shape, star.Offset(nudges[i].X * Nudge, nudges[i].Y * Nudge), drawn.Slice(i * Pixels, Pixels));
        }

        result.Clear();
        for (var pixel = 0; pixel < Pixels; pixel++)
        {
            var (here, right, left) = (drawn[pixel], drawn[Pixels + pixel], drawn[(2 * Pixels) + pixel]);
            var (up, down, diagonal) = (drawn[(3 * Pixels) + pixel], drawn[(4 * Pixels) + pixel], drawn[(5 * Pixels) + pixel] + drawn[(6 * Pixels) + pixel]);
            result[0][pixel] = here;

            // A table's edge is a step, not a slope.
            if (right != 0 && left != 0 && up != 0 && down != 0)
            {
                (result[1][pixel], result[2][pixel]) = ((right - left) / (2 * Nudge), (up - down) / (2 * Nudge));
                (result[3][pixel], result[4][pixel]) = ((right + left - (2 * here)) / (Nudge * Nudge), (up + down - (2 * here)) / (Nudge * Nudge));
                result[5][pixel] = (diagonal - right - left - up - down + (2 * here)) / (2 * Nudge * Nudge);
            }
        }
    }

    private void DrawSky(StillImage image)
    {
        for (var pixel = 0; pixel < Pixels; pixel++)
        {
            var place = image.Shape.PositionOf(pixel);
            (sky[0][pixel], sky[1][pixel], sky[2][pixel]) = (1, place.X - image.Centre.X, place.Y - image.Centre.Y);
        }
    }

    /// <summary>Light that no fitted star explains is mostly fainter stars', and moves with the rest.</summary>
    private void AddClutterSlopes(StampShape shape, double[] clutter)
    {
        // A central difference reads the slope of so sharp an image about this much too low.
        const double Gain = 1.3;
        for (var pixel = 0; pixel < Pixels; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, shape.Width);
            byMotion[factors.Length - 1][pixel] += Gain * ((x > 0 ? clutter[pixel - 1] : 0) - (x < shape.Width - 1 ? clutter[pixel + 1] : 0)) / 2;
            byMotion[(2 * factors.Length) - 1][pixel] += Gain * ((y > 0 ? clutter[pixel - shape.Width] : 0) - (y < shape.Height - 1 ? clutter[pixel + shape.Width] : 0)) / 2;
        }
    }
}
