using Photometry.Core.Algebra;
using Photometry.Core.Deblending;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// What a frame gains for a unit of each <see cref="Term"/>. A star's image is its flux times its PRF, shifted and
/// blurred, so a star's template depends on the pointing, and the pointing's on every star's flux.
/// </summary>
internal sealed class SceneTemplates
{
    /// <summary>The furthest shift that is followed, in pixels on each axis.</summary>
    public const double MaxShift = 1;

    // In pixels. Nearer than this, a neighbour's changes cannot be told from the target's, and it is taken to be steady.
    private const double LeastSeparation = 0.7;

    private readonly SceneFit fit;
    private readonly bool followPointing;
    private readonly List<int> stars;
    private readonly int steps;
    private readonly StarDerivatives?[] pointings;
    private readonly RowMatrix sky;

    // What the light that none of the scene's stars explains gains for a unit of each shift and blur.
    private readonly RowMatrix residualMotion;
    private readonly double[] stackLight;

    /// <param name="fit">The scene that the frames depart from.</param>
    /// <param name="followPointing">False fixes the stars' places.</param>
    /// <param name="tolerances">How far a fit with these templates may reuse its work; null for <see cref="SeriesTolerances.Fine"/>.</param>
    public SceneTemplates(SceneFit fit, bool followPointing, SeriesTolerances? tolerances = null)
    {
        Tolerances = tolerances ?? SeriesTolerances.Fine;
        steps = (int)(MaxShift / PointingStep);
        pointings = new StarDerivatives[((2 * steps) + 1) * ((2 * steps) + 1)];
        var scene = fit.Scene;
        this.fit = fit;
        this.followPointing = followPointing;
        stars = [0];
        foreach (var variable in (ReadOnlySpan<bool>)[true, false])
        {
            for (var i = 1; i < scene.Stars.Count; i++)
            {
                if (scene.Stars[i].Variable == variable && scene.Stars[i].Position.DistanceTo(scene.Target.Position) >= LeastSeparation)
                {
                    stars.Add(i);
                }
            }
        }

        Count = Term.FirstNeighbour + stars.Count - 1;
        sky = fit.Image.SkyTemplates(NewImages(3));
        residualMotion = fit.Motion is { } whole ? WithoutStars(whole) : DrawResidualSlopes();
        ShiftCalibration = NewImages(2);
        stackLight = fit.Image.Starlight(scene.Stars, fit.Prf);

        var stack = new double[RowMatrix.Padded(Count)];
        stack[Term.Sky] = fit.MeanFlux.Sky ?? scene.Sky.Level;
        stack[Term.SlopeX] = scene.Sky.SlopeX;
        stack[Term.SlopeY] = scene.Sky.SlopeY;
        for (var slot = 0; slot < stars.Count; slot++)
        {
            stack[TermOf(slot)] = scene.Stars[stars[slot]].Flux;
        }

        Stacked = stack;
    }

    /// <summary>The scene's stars that have a term, in the order of their terms: the target, then those that are known to vary.</summary>
    public IReadOnlyList<int> Stars => stars;

    public SeriesTolerances Tolerances { get; }

    /// <summary>The number of terms.</summary>
    public int Count { get; }

    public int Pixels => fit.Image.Shape.PixelCount;

    /// <summary>Images to add to the templates of the two shifts, in proportion to the stars' light.</summary>
    public RowMatrix ShiftCalibration { get; }

    /// <summary>Whether <see cref="ShiftCalibration"/> are added.</summary>
    public bool Calibrated { get; set; }

    /// <summary>The least width of the prior on a neighbour's changes, in e-/s.</summary>
    public Func<SceneStar, double> LeastSpread { get; init; } = _ => 0;

    /// <summary>The terms of the stacked image, padded.</summary>
    public ReadOnlyMemory<double> Stacked { get; }

    private double PointingStep => Tolerances.PointingStep;

    /// <summary>The term for the flux of an entry of <see cref="Stars"/>.</summary>
    public static int TermOf(int slot) => slot == 0 ? Term.Flux : Term.FirstNeighbour + slot - 1;

    /// <summary>Widens the neighbours' priors, given as each term's inverse variance, to their <see cref="LeastSpread"/>.</summary>
    public void Widen(double[] precisions)
    {
        for (var slot = 1; slot < stars.Count; slot++)
        {
            precisions[TermOf(slot)] = Math.Min(precisions[TermOf(slot)], Math.Pow(LeastSpread(fit.Scene.Stars[stars[slot]]), -2));
        }
    }

    /// <summary>A matrix with one image in each row.</summary>
    public RowMatrix NewImages(int count) => new(count, Pixels);

    /// <summary>Writes each term's template, at the given values of the terms, to its row.</summary>
    public void Draw(ReadOnlySpan<double> terms, RowMatrix templates)
    {
        var (column, row) = (Nearest(terms[Term.ShiftX]), Nearest(terms[Term.ShiftY]));
        var derivatives = Derivatives(column, row);
        var (dx, dy) = (terms[Term.ShiftX] - (column * PointingStep), terms[Term.ShiftY] - (row * PointingStep));
        var blur = terms[Term.FirstBlur..];
        ReadOnlySpan<double> motions = [1, dx, dy, blur[0] + (dx * dx / 2), blur[1] + (dy * dy / 2), blur[2] + (dx * dy)];

        templates.Clear();
        Span<double> fluxes = stackalloc double[stars.Count + 1];
        fluxes[^1] = 1;
        for (var slot = 0; slot < stars.Count; slot++)
        {
            derivatives.AddShares(slot, motions, templates[TermOf(slot)]);
            fluxes[slot] = terms[TermOf(slot)];
        }

        for (var motion = followPointing ? 0 : 2; motion < Term.Motions; motion++)
        {
            derivatives.AddMotion(motion, fluxes, templates[Term.ShiftX + motion]);
        }

        for (var axis = 0; followPointing && axis < 2; axis++)
        {
            var shift = templates[Term.ShiftX + axis];
            templates.Accumulate(axis == 0 ? [dx, 0, dy] : [0, dy, dx], shift, Term.FirstBlur);
            var (x, y) = (terms[Term.ShiftX], terms[Term.ShiftY]);
            residualMotion.Accumulate(axis == 0 ? [1, 0, x, 0, y] : [0, 1, 0, y, x], shift);
            ShiftCalibration.Accumulate([Calibrated ? Math.Min(Term.Light(terms) / Term.Light(Stacked.Span), 2) : 0], shift, axis);
        }

        for (var term = Term.FirstBlur; term < Term.FirstNeighbour; term++)
        {
            residualMotion.Accumulate([1], templates[term], term - Term.ShiftX);
        }

        for (var term = 0; term < sky.Rows; term++)
        {
            sky[term].CopyTo(templates[Term.Sky + term]);
        }

        int Nearest(double shift) => (int)Math.Clamp(Math.Round(shift / PointingStep), -steps, steps);
    }

    /// <summary>The templates of the sky, the shifts and the blur in the stacked image, one in each row.</summary>
    public RowMatrix InstrumentTemplates()
    {
        var all = NewImages(Count);
        Draw(Stacked.Span, all);
        var instrument = NewImages(Term.FirstNeighbour - Term.Sky);
        for (var row = 0; row < instrument.Rows; row++)
        {
            all[Term.Sky + row].CopyTo(instrument[row]);
        }

        return instrument;
    }

    /// <summary>What the stacked image gains when the stars move, in e-/s: drawn anew, not expanded.</summary>
    public double[] Moved(double dx, double dy)
    {
        var gain = fit.Image.Starlight(fit.Scene.Stars.Select(star => star with { Position = star.Position.Offset(dx, dy) }), fit.Prf);
        Elementwise.AddScaled(stackLight, -1, gain);
        residualMotion.Accumulate([dx, dy, dx * dx / 2, dy * dy / 2, dx * dy], gain);
        return gain;
    }

    private StarDerivatives Derivatives(int column, int row) =>
        pointings[((row + steps) * ((2 * steps) + 1)) + column + steps] ??= new(fit, stars, column * PointingStep, row * PointingStep);

    private RowMatrix WithoutStars(RowMatrix whole)
    {
        var rest = NewImages(Term.Motions);
        whole.CopyTo(rest);
        double[] negated = [.. stars.ConvertAll(star => -fit.Scene.Stars[star].Flux), -1];
        for (var motion = 0; motion < Term.Motions; motion++)
        {
            Derivatives(0, 0).AddMotion(motion, negated, rest[motion]);
        }

        return rest;
    }

    /// <summary>Light that no fitted star explains is mostly fainter stars', and moves with the rest.</summary>
    private RowMatrix DrawResidualSlopes()
    {
        // A central difference reads the slope of so sharp an image about this much too low.
        const double Gain = 1.3;
        var slopes = NewImages(Term.Motions);
        var confusion = fit.Residual();
        var (width, height) = fit.Image.Shape;
        for (var pixel = 0; pixel < Pixels; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, width);
            slopes[0][pixel] = Gain * ((x > 0 ? confusion[pixel - 1] : 0) - (x < width - 1 ? confusion[pixel + 1] : 0)) / 2;
            slopes[1][pixel] = Gain * ((y > 0 ? confusion[pixel - width] : 0) - (y < height - 1 ? confusion[pixel + width] : 0)) / 2;
        }

        return slopes;
    }
}
