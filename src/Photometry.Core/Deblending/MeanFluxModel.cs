using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using static Photometry.Core.Deblending.MeanFluxConstants;

namespace Photometry.Core.Deblending;

/// <summary>
/// The target's flux by generalised least squares, with all else in the image as Gaussian terms whose variances the image chooses;
/// docs/scene.md has the equation. No star is detected or rejected: one may stand anywhere, and those that are not needed fade.
/// So the answer is continuous in the pixels.
/// </summary>
internal sealed class MeanFluxModel
{
    // In pixels.
    private const double DifferenceStep = 0.02;

    // The sky's level is the first term of each step.
    private const int SkyTerm = 0;

    private readonly StackedImage image;
    private readonly ImageCovariance covariance;
    private readonly RowMatrix sky;
    private readonly List<Source> known;
    private readonly List<Source> unlisted;

    // The image above its dark level, and the sky that the priors' levels are shares of; in e-/s.
    private readonly double[] light;
    private readonly double level;

    // Each pixel's variance over its usual one.
    private readonly double[] pixelFactors;
    private double prfVariance = FirstPrfError * FirstPrfError;
    private double confusion;
    private double wingVariance;
    private double offsetVariance = FirstOffset * FirstOffset;
    private (double X, double Y) offset;

    private MeanFluxModel(StackedImage image, IEnumerable<KnownStar> stars)
    {
        this.image = image;
        sky = image.SkyTemplates(new(3, image.Shape.PixelCount));
        light = image.Residual(new(image.DarkLevel), image.Blank());
        level = image.SkyScale;
        confusion = FirstLevel * level;

        // A flux that no magnitude gives is as good as free. The target's own magnitude is weighed afterwards.
        var free = 10 * (light.Sum(Math.Abs) + level);
        known = [.. stars.Select((star, i) => i > 0 && star.Flux is { } flux
            ? new Source(star.Position, flux, SceneConstants.MagnitudeSpread * flux) { Flux = flux }
            : new Source(star.Position, 0, free) { Flux = FluxAlone(star.Position, light) })];
        double[] others = [.. light];
        Elementwise.AddScaled(image.Shares(Target.Position), -Target.Flux, others);
        unlisted = [.. Lattice().Select(place => new Source(place, 0, double.Hypot(FirstShare * FluxAlone(place, others), FirstLevel * level)))];

        // A hot pixel is doubted from the start, before stars and the PRF are bent to fit it.
        var hot = new HotPixels(image);
        pixelFactors = [.. Enumerable.Range(0, image.Shape.PixelCount)
            .Select(pixel => 1 + (Math.Pow(hot.LoneExcess(pixel, others), 2) / UsualVariance(pixel)))];
        covariance = new(image, known.Count + (3 * unlisted.Count) + 2 + sky.Rows);
    }

    private Source Target => known[0];

    /// <summary>The s² that the covariance has.</summary>
    private double AllowedPrfVariance => Math.Clamp(prfVariance, LeastPrfError * LeastPrfError, GreatestPrfError * GreatestPrfError);

    /// <summary>The flux; the PRF that it is for; and the size of the given PRF's error, or NaN if a crowd hides it. Null if the pixels are absurd.</summary>
    /// <param name="image">The stacked image.</param>
    /// <param name="stars">The target, then any neighbours from a catalogue.</param>
    public static (MeanFluxEstimate Flux, IPixelResponse Prf, double PrfErrorSize)? Fit(StackedImage image, IReadOnlyList<KnownStar> stars)
    {
        var window = StampWindow.Around(image.Shape, stars[0].Position, Side);
        var model = new MeanFluxModel(image.Cut(window), stars.Select(star => star with { Position = window.FromStamp(star.Position) }));
        return Enumerable.Range(1, Steps).All(model.TryStep) ? model.Result() : null;
    }

    /// <summary>Places a pixel apart in a honeycomb around the target, so that they do not depend on where the stamp was cut.</summary>
    private IEnumerable<StampPosition> Lattice()
    {
        var steps = Enumerable.Range(-2 * Side, (4 * Side) + 1);
        var (width, height) = image.Shape;
        return steps.SelectMany(row => steps.Select(column => Target.Position.Offset(column + ((row & 1) / 2.0), row * Math.Sqrt(0.75))))
            .Where(place => place != Target.Position && Math.Min(Math.Min(place.X, width - 1 - place.X), Math.Min(place.Y, height - 1 - place.Y)) >= -Margin);
    }

    /// <summary>Solves for the terms at the present variances and positions, and then, but for the last step, improves those.</summary>
    private bool TryStep(int step)
    {
        List<SceneStar> bright = [.. known.Concat(unlisted).Where(source => source.Flux > BrightFlux * confusion)
            .Select(source => source.Bright = new(source.Position, source.Flux - (BrightFlux * confusion)))];

        // This is half of a step's work, and changes little once the stars have their light.
        if (step <= 4 || step % 3 == 0)
        {
            covariance.SetPrfError(bright);
        }

        var (departure, offsetTerm) = AddTerms();
        wingVariance = AllowedPrfVariance * bright.Sum(star => Math.Pow(PrfError.Wings * star.Flux, 2));
        double[] variances = [.. pixelFactors.Select((factor, pixel) => factor * UsualVariance(pixel))];
        if (!covariance.TrySolve(departure, AllowedPrfVariance, confusion * confusion, variances))
        {
            return false;
        }

        known.ForEach(source => source.Flux = source.Expected + (source.Width * covariance.Mean(source.Term)));
        if (step == Steps)
        {
            return double.IsFinite(Target.Flux);
        }

        // The last improvement has no penalty, so that the stars that are left take their whole flux.
        unlisted.ForEach(source => UpdateUnlisted(source, step < Steps - 1 ? bright : []));
        unlisted.RemoveAll(source => !(source.Width > 0));
        UpdateKnown(offsetTerm);
        prfVariance = PrfErrorPrior.Update(AllowedPrfVariance, covariance.OfPrfError(AllowedPrfVariance));
        confusion = level * Math.Sqrt(ConfusionPrior.Update(Math.Pow(confusion / level, 2), covariance.OfConfusion(confusion * confusion)));
        for (var pixel = 0; pixel < pixelFactors.Length; pixel++)
        {
            pixelFactors[pixel] = OutlierPrior.Update(pixelFactors[pixel], covariance.OfPixel(pixel, variances[pixel]));
        }

        return true;
    }

    /// <summary>Gives the image less its prior mean, and the first of the offset's two terms.</summary>
    private (double[] Departure, int OffsetTerm) AddTerms()
    {
        covariance.ClearTerms();
        for (var term = 0; term < sky.Rows; term++)
        {
            covariance.Add(sky[term], term == SkyTerm ? level : SceneConstants.SlopeShare * level);
        }

        double[] departure = [.. light], byOffsetX = image.Blank(), byOffsetY = image.Blank();
        foreach (var source in known)
        {
            var (shares, slopeX, slopeY) = Draw(source.Position);
            source.Term = covariance.Add(shares, source.Width);
            Elementwise.AddScaled(shares, -source.Expected, departure);
            Elementwise.AddScaled(slopeX, source.Flux, byOffsetX);
            Elementwise.AddScaled(slopeY, source.Flux, byOffsetY);
        }

        foreach (var source in unlisted)
        {
            var (shares, slopeX, slopeY) = Draw(source.Position);
            source.Term = covariance.Add(shares, source.Width);
            covariance.Add(slopeX, UsualMove * source.Width);
            covariance.Add(slopeY, UsualMove * source.Width);
        }

        // The known stars are drawn at the present offset, but its prior is centred on none.
        Elementwise.AddScaled(byOffsetX, offset.X, departure);
        Elementwise.AddScaled(byOffsetY, offset.Y, departure);
        var offsetTerm = covariance.Add(byOffsetX, Math.Sqrt(offsetVariance));
        covariance.Add(byOffsetY, Math.Sqrt(offsetVariance));
        return (departure, offsetTerm);
    }

    /// <summary>A pixel's own variance if it is not hot, in (e-/s)²; NaN for one that is left out.</summary>
    private double UsualVariance(int pixel) =>
        (image.Noise.RateVariance(image.Rates.Span[pixel]) / image.Frames) + Math.Pow(FlatField * (level + Math.Max(light[pixel], 0)), 2) + wingVariance;

    private void UpdateKnown(int offsetTerm)
    {
        var (x, y) = (Math.Sqrt(offsetVariance) * covariance.Mean(offsetTerm), Math.Sqrt(offsetVariance) * covariance.Mean(offsetTerm + 1));
        var share = Math.Min(SceneConstants.MaxOffset / double.Hypot(x, y), 1);
        var (alongX, alongY) = (covariance.OfTerm(offsetTerm), covariance.OfTerm(offsetTerm + 1));
        var support = new Support(share * share * (alongX.Squares + alongY.Squares), alongX.Measured + alongY.Measured);
        offsetVariance = SceneConstants.OffsetPrior.Update(offsetVariance, support);
        foreach (var source in known)
        {
            source.Position = source.Position.Offset((share * x) - offset.X, (share * y) - offset.Y);
            var prior = OutlierPrior with { Scale = SceneConstants.MagnitudeSpread * source.Expected };
            source.Width = source.Expected > 0 ? Math.Sqrt(prior.Update(source.Width * source.Width, covariance.OfTerm(source.Term))) : source.Width;
        }

        offset = (share * x, share * y);
    }

    /// <summary>
    /// Light beside a brighter star may be a companion or the PRF's error, and both fit. A companion as bright as the error could be is a
    /// coincidence, so its square counts for less by the χ² of that coincidence: −2 ln of its chance, on each axis.
    /// </summary>
    private void UpdateUnlisted(Source source, List<SceneStar> bright)
    {
        var amount = Math.Max(covariance.Mean(source.Term), 0);
        var flux = amount * source.Width;
        var mimicked = 0.0;
        foreach (var star in bright)
        {
            var brighter = ReferenceEquals(star, source.Bright) ? 0 : star.Flux * star.Flux / ((star.Flux * star.Flux) + (4 * flux * flux));
            mimicked += brighter * star.Flux * star.Flux * Math.Exp(-2 * star.Position.DistanceTo(source.Position) / PrfError.Scale);
        }

        // The slopes' terms are the flux times the move. A flux near 0 says nothing of the move.
        var gain = UsualMove * amount / ((amount * amount) + 0.1);
        var (dx, dy) = (gain * covariance.Mean(source.Term + 1), gain * covariance.Mean(source.Term + 2));
        var share = LongestMove / double.Hypot(LongestMove, double.Hypot(dx, dy));
        var penalty = 1 + (2 * Math.Log(1 + (mimicked / Math.Pow(CommonFlux * confusion, 2))));
        var support = covariance.OfTerm(source.Term) with { Squares = amount * amount / penalty };
        var variance = new StudentPrior(0, UnlistedDegrees).Update(source.Width * source.Width, support);
        source.Width = Math.Sqrt(Math.Max(variance - Math.Pow(UnresolvedFlux * confusion, 2), 0));
        (source.Position, source.Flux) = (source.Position.Offset(share * dx, share * dy), flux);
    }

    /// <summary>
    /// The cadences are fitted with a PRF that is corrected as far as the image can be trusted to show its error. The flux is what that PRF
    /// measures in the target's own image, so that a relative depth is right even where the PRF is not.
    /// </summary>
    private (MeanFluxEstimate Flux, IPixelResponse Prf, double PrfErrorSize) Result()
    {
        var size = Math.Sqrt(PrfErrorPrior.Update(AllowedPrfVariance, covariance.OfPrfError(AllowedPrfVariance)));
        var contrast = size * Target.Flux / Math.Sqrt((confusion * confusion) + wingVariance);
        var trust = Math.Clamp((contrast / LeastContrast) - 1, 0, 1);
        var correction = covariance.PrfCorrection(AllowedPrfVariance);
        double[] given = image.Shares(Target.Position), change = image.Blank();
        PrfError.AddSum(image.Shape, Target.Position, correction, change);
        var flux = Measured(trust);

        // The light that the correction gives the target may be a companion's, the more so the less it is trusted.
        var doubt = (1 - (trust / 2)) * (Target.Flux - Measured(0));
        var formal = Target.Width * Math.Sqrt(Math.Clamp((1 / covariance.OfTerm(Target.Term).Measured) - 1, 0, 1));
        double[] errors = [ErrorFactor * formal, UnseenLight * Math.Sqrt(AllowedPrfVariance) * flux, doubt, ChanceOfAnotherStar() * flux];
        Elementwise.Scale(correction, trust, correction);
        var mean = new MeanFluxEstimate(flux, Math.Sqrt(Elementwise.Dot(errors, errors))) { Sky = image.DarkLevel + (level * covariance.Mean(SkyTerm)) };

        // A small error is known to be small where a usual one would have shown.
        var isMeasured = trust > 0.5 || contrast * LeastPrfError / size > 1.5 * LeastContrast;
        return (mean, trust > 0 ? PrfError.Corrected(image.Prf, correction) : image.Prf, isMeasured ? size : double.NaN);

        double Measured(double correctedShare)
        {
            double measured = 0, whole = 0;
            for (var pixel = 0; pixel < image.Shape.PixelCount; pixel++)
            {
                var used = given[pixel] + (correctedShare * change[pixel]);
                var weight = double.IsFinite(image.Rates.Span[pixel]) ? used / image.Noise.RateVariance(Math.Max(image.Rates.Span[pixel], 1)) : 0;
                (measured, whole) = (measured + (weight * (given[pixel] + change[pixel])), whole + (weight * used));
            }

            return whole > 0 ? Target.Flux * measured / whole : Target.Flux;
        }
    }

    /// <summary>Light that is far from where the WCS has the target may be a brighter star's: the density of such stars, against that of the offset.</summary>
    private double ChanceOfAnotherStar()
    {
        var (scale, degrees) = SceneConstants.OffsetPrior;
        var rarity = Math.Pow(1 + (((offset.X * offset.X) + (offset.Y * offset.Y)) / (degrees * scale * scale)), (degrees + 2) / 2);
        var another = rarity * scale * scale * CommonFlux * confusion;
        return another / (another + Math.Abs(Target.Flux));
    }

    /// <summary>The flux of a star that alone explains the light around it, held back where little of the star falls on the image.</summary>
    private double FluxAlone(StampPosition place, double[] rates)
    {
        var shares = image.Shares(place);
        return Math.Max(Elementwise.Dot(shares, rates), 0) / (Elementwise.Dot(shares, shares) + 0.003);
    }

    private (double[] Shares, double[] SlopeX, double[] SlopeY) Draw(StampPosition place)
    {
        double[] shares = image.Shares(place), slopeX = image.Shares(place.Offset(DifferenceStep, 0)), slopeY = image.Shares(place.Offset(0, DifferenceStep));
        for (var pixel = 0; pixel < shares.Length; pixel++)
        {
            // A table's edge is a step, not a slope.
            slopeX[pixel] = slopeX[pixel] * shares[pixel] == 0 ? 0 : (slopeX[pixel] - shares[pixel]) / DifferenceStep;
            slopeY[pixel] = slopeY[pixel] * shares[pixel] == 0 ? 0 : (slopeY[pixel] - shares[pixel]) / DifferenceStep;
        }

        return (shares, slopeX, slopeY);
    }

    /// <summary>A star, with the mean and the width of its flux's prior, in e-/s.</summary>
    private sealed class Source(StampPosition position, double expected, double width)
    {
        public StampPosition Position { get; set; } = position;

        public double Expected => expected;

        public double Width { get; set; } = width;

        public double Flux { get; set; }

        /// <summary>The index of its flux's term in this step. An unlisted star's two slopes follow it.</summary>
        public int Term { get; set; }

        /// <summary>Its entry among the stars that carry the PRF's error.</summary>
        public SceneStar? Bright { get; set; }
    }
}
