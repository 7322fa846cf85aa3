using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Simd;
using static Photometry.Core.Deblending.SceneConstants;

namespace Photometry.Core.Deblending;

/// <summary>
/// Adjusts a scene's sky, fluxes and positions to an image, by Levenberg-Marquardt steps. The unknowns are the sky's
/// three, the WCS's offset, and then each star's flux, followed by its position if it is not a known one.
/// </summary>
internal sealed class SceneFitter
{
    private const int OffsetX = 3;
    private const int OffsetY = 4;
    private const int FirstStar = 5;

    // In pixels.
    private const double DifferenceStep = 0.02;
    private const double LongestMove = 0.5;

    private readonly StackedImage image;
    private readonly RowMatrix sky;
    private readonly RowMatrix jacobian;
    private readonly RowMatrix normal;
    private readonly InverseFactor factor;
    private readonly double[] moved;
    private readonly double[] work;

    // Each star's shares, and where it was when they were drawn. A step's Jacobian is at the places of the last cost.
    private readonly RowMatrix drawn;
    private readonly StampPosition[] drawnAt;
    private readonly double slopeSpread;
    private double offsetSpread;
    private bool hasFittedOffset;

    public SceneFitter(StackedImage image)
    {
        this.image = image;
        sky = image.SkyTemplates(new(3, image.Shape.PixelCount));
        var most = FirstStar + (3 * (image.MaxStars + VariableStars.MostAdded));
        jacobian = new(most, image.Shape.PixelCount);
        normal = new(most, most);
        factor = new(most);
        drawn = new(image.MaxStars + VariableStars.MostAdded, image.Shape.PixelCount);
        drawnAt = Array.ConvertAll(new int[drawn.Rows], _ => new StampPosition(double.NaN, double.NaN));
        work = image.Blank();
        moved = image.Blank();
        slopeSpread = SlopeShare * Math.Max(Math.Abs(image.DarkLevel), 50);
    }

    /// <summary>Takes up to <paramref name="steps"/> steps, and returns the scene with its errors, and its χ² with the priors'.</summary>
    public (Scene Scene, double Cost) Improve(Scene scene, IndependentNoise noise, int steps, bool fitOffset = true)
    {
        var white = image.Blank();
        var damping = 1e-6;
        var offset = Math.Max(scene.Target.Position.DistanceTo(scene.Target.Known!.Position), hasFittedOffset ? 0 : FirstOffset);
        offsetSpread = Math.Sqrt(OffsetPrior.Update(1, new(offset * offset, 2)));
        hasFittedOffset |= fitOffset;
        var cost = Cost(scene, noise, white);
        for (var step = 0; step < steps; step++)
        {
            var count = Differentiate(scene, noise, fitOffset);
            var trial = scene;
            var trialCost = double.PositiveInfinity;
            var trialWhite = image.Blank();
            for (var attempt = 0; attempt < 5 && !(trialCost < cost + 0.01); attempt++)
            {
                damping = attempt == 0 ? damping / 10 : Math.Max(10 * damping, 0.01);
                trial = Step(scene, count, white, damping);
                trialCost = Cost(trial, noise, trialWhite);
            }

            var gain = cost - trialCost;
            (scene, cost, white) = gain > -0.01 ? (trial, trialCost, trialWhite) : (scene, cost, white);
            if (!(gain > 0.5))
            {
                break;
            }
        }

        return (scene, cost);
    }

    /// <summary>The image less a scene.</summary>
    public double[] Residual(Scene scene)
    {
        Array.Clear(work);
        for (var i = 0; i < scene.Stars.Count; i++)
        {
            Elementwise.AddScaled(Shares(i, scene.Stars[i].Position), scene.Stars[i].Flux, work);
        }

        return image.Residual(scene.Sky, work);
    }

    private ReadOnlySpan<double> Shares(int star, StampPosition position)
    {
        if (drawnAt[star].X != position.X || drawnAt[star].Y != position.Y)
        {
            image.Prf.Render(image.Shape, position, drawn[star][..image.Shape.PixelCount]);
            drawnAt[star] = position;
        }

        return drawn[star];
    }

    private double Cost(Scene scene, IndependentNoise noise, double[] white)
    {
        noise.Whiten(Residual(scene), white);
        var cost = Elementwise.Dot(white, white);
        foreach (var (_, excess, spread) in Priors(scene))
        {
            cost += excess * excess / (spread * spread);
        }

        return cost;
    }

    private List<Prior> Priors(Scene scene)
    {
        var target = scene.Target.Position;
        var known = scene.Target.Known!.Position;
        List<Prior> priors =
        [
            new(1, scene.Sky.SlopeX, slopeSpread), new(2, scene.Sky.SlopeY, slopeSpread),
            new(OffsetX, target.X - known.X, offsetSpread), new(OffsetY, target.Y - known.Y, offsetSpread),
        ];
        var index = FirstStar;
        foreach (var star in scene.Stars)
        {
            // The spread follows a star that proves brighter than its catalogue says, so that a wrong magnitude cannot hold it down.
            priors.Add(star.Known?.Flux is { } flux ? new(index, star.Flux - flux, MagnitudeSpread * Math.Max(flux, star.Flux)) : new(index, 0, 1e9));
            if (star.Known is null)
            {
                // These only hold back the position of a star too faint to say where it is.
                var spread = star.Variable ? 1e-6 : 0.7;
                priors.Add(new(index + 1, 0, spread));
                priors.Add(new(index + 2, 0, spread));
            }

            index += star.Known is null ? 3 : 1;
        }

        return priors;
    }

    /// <summary>Fills the whitened Jacobian, and returns the number of unknowns.</summary>
    private int Differentiate(Scene scene, IndependentNoise noise, bool fitOffset)
    {
        for (var term = 0; term < sky.Rows; term++)
        {
            noise.Whiten(sky[term], jacobian[term]);
        }

        double[] knownX = image.Blank(), knownY = image.Blank();
        var index = FirstStar;
        for (var i = 0; i < scene.Stars.Count; i++)
        {
            var star = scene.Stars[i];
            var shares = Shares(i, star.Position);
            noise.Whiten(shares, jacobian[index++]);
            for (var axis = 0; axis < 2; axis++)
            {
                if (star.Known is null)
                {
                    Array.Clear(work);
                    AddSlope(star, shares, axis, work);
                    noise.Whiten(work, jacobian[index++]);
                }
                else if (fitOffset)
                {
                    AddSlope(star, shares, axis, axis == 0 ? knownX : knownY);
                }
            }
        }

        noise.Whiten(knownX, jacobian[OffsetX]);
        noise.Whiten(knownY, jacobian[OffsetY]);
        return index;
    }

    private void AddSlope(SceneStar star, ReadOnlySpan<double> shares, int axis, double[] slope)
    {
        var place = axis == 0 ? star.Position.Offset(DifferenceStep, 0) : star.Position.Offset(0, DifferenceStep);
        image.Prf.Render(image.Shape, place, moved.AsSpan(0, image.Shape.PixelCount));
        var gain = Lanes<double>.All(star.Flux / DifferenceStep);
        for (nint at = 0; at < slope.Length; at += Lanes<double>.Count)
        {
            // A table's edge is a step, not a slope.
            Lanes<double> here = Lanes<double>.Load(shares, at), there = Lanes<double>.Load(moved, at);
            (Lanes<double>.Load(slope, at) + ((here * there).Abs().Above(default) & (gain * (there - here)))).Store(slope, at);
        }
    }

    private Scene Step(Scene scene, int count, double[] white, double damping)
    {
        double[] gradient = new double[normal.Stride], step = new double[normal.Stride];
        jacobian.Project(white, gradient.AsSpan(0, count));
        jacobian.Gram(count, normal);
        foreach (var (index, excess, spread) in Priors(scene))
        {
            gradient[index] -= excess / (spread * spread);
            normal[index][index] += 1 / (spread * spread);
        }

        for (var index = 0; index < count; index++)
        {
            normal[index][index] *= 1 + Math.Max(damping, 1e-10);
        }

        if (!factor.TryFactor(normal, count))
        {
            return scene;
        }

        factor.Solve(gradient, step);
        return new(new(scene.Sky.Level + step[0], scene.Sky.SlopeX + step[1], scene.Sky.SlopeY + step[2]), Move(scene, step));
    }

    private SceneStar[] Move(Scene scene, double[] step)
    {
        var known = scene.Target.Known!.Position;
        var target = Toward(known, scene.Target.Position.Offset(step[OffsetX], step[OffsetY]), MaxOffset);
        var stars = new SceneStar[scene.Stars.Count];
        for (int i = 0, index = FirstStar; i < stars.Length; index += stars[i++].Known is null ? 3 : 1)
        {
            var star = scene.Stars[i];

            // Only the target's flux may be negative.
            var flux = i == 0 ? star.Flux + step[index] : Math.Max(star.Flux + step[index], 0.1 * star.Flux);
            var position = star.Known is { } entry
                ? entry.Position.Offset(target.X - known.X, target.Y - known.Y)
                : star.Variable ? star.Position : Confine(Toward(star.Position, star.Position.Offset(step[index + 1], step[index + 2]), LongestMove), target);
            stars[i] = star with { Position = position, Flux = flux, FluxError = Math.Sqrt(factor.InverseDiagonal(index)) };
        }

        return stars;
    }

    private StampPosition Confine(StampPosition place, StampPosition target)
    {
        var distance = place.DistanceTo(target);
        place = distance is > 0 and < LeastSeparation ? Along(target, place, LeastSeparation / distance) : place;
        return new(
            Math.Clamp(place.X, -FurthestOffStamp, image.Shape.Width - 1 + FurthestOffStamp),
            Math.Clamp(place.Y, -FurthestOffStamp, image.Shape.Height - 1 + FurthestOffStamp));
    }

    private static StampPosition Toward(StampPosition from, StampPosition to, double most)
    {
        var distance = from.DistanceTo(to);
        return distance > most ? Along(from, to, most / distance) : to;
    }

    private static StampPosition Along(StampPosition from, StampPosition to, double share) => from.Offset(share * (to.X - from.X), share * (to.Y - from.Y));

    /// <summary>An unknown's index, how far it is above its prior's middle, and the prior's spread.</summary>
    private sealed record Prior(int Index, double Excess, double Spread);
}
