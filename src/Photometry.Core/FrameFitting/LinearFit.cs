using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// The weighted least-squares problem of a frame, Δθ = Σ TᵀW (D − R) with Σ = (TᵀWT + Λ)⁻¹, solved for given terms, weights and priors.
/// Setting it up costs as much as some fifty frames, so it serves each following frame whose weights and pointing are nearly the same.
/// </summary>
internal sealed class LinearFit
{
    private readonly SceneTemplates scene;
    private readonly RowMatrix drawn;
    private readonly RowMatrix normal;
    private readonly InverseFactor factor;
    private readonly RowMatrix perPixel;
    private readonly RowMatrix perTerm;

    public LinearFit(SceneTemplates scene)
    {
        this.scene = scene;
        Templates = drawn = scene.NewImages(scene.Count);
        Responses = scene.NewImages(scene.Count);
        perPixel = scene.NewImages(3);
        normal = NewTerms(scene.Count);
        Covariance = NewTerms(scene.Count);
        perTerm = new(6, scene.Count, pinned: true);
        factor = new(scene.Count);

        RowMatrix NewTerms(int rows) => new(rows, scene.Count);
    }

    /// <summary>Whether the last set-up succeeded.</summary>
    public bool IsReady { get; private set; }

    /// <summary>T: each term's template.</summary>
    public RowMatrix Templates { get; private set; }

    /// <summary>Σ: the terms' covariance, with the priors.</summary>
    public RowMatrix Covariance { get; }

    /// <summary>Σ Tᵀ: how much each term moves for a unit of each pixel's weighted light.</summary>
    public RowMatrix Responses { get; }

    /// <summary>W: each pixel's inverse variance; 0 leaves it out.</summary>
    public ReadOnlySpan<double> Weights => perPixel[0];

    /// <summary>1 / (1 − leverage): multiplies a pixel's residual to give the one it would have if it were left out of the fit.</summary>
    public ReadOnlySpan<double> LeaveOneOut => perPixel[1];

    /// <summary>How much the flux's variance falls as each pixel's weight rises.</summary>
    public ReadOnlySpan<double> Sensitivity => perPixel[2];

    /// <summary>θ: the terms at which the templates were drawn.</summary>
    public ReadOnlySpan<double> Terms => perTerm[0];

    /// <summary>Λ: each prior's inverse variance; 0 for a free term.</summary>
    public ReadOnlySpan<double> Precisions => perTerm[1];

    /// <summary>Multiplies a term's fitted change to give the one it would have without its own prior.</summary>
    public ReadOnlySpan<double> InverseShrinkage => perTerm[2];

    /// <summary>Multiplies the square of a term's fitted change to give the χ² that freeing it would gain.</summary>
    public ReadOnlySpan<double> ChiSquareGain => perTerm[3];

    /// <summary>The diagonal of <see cref="Covariance"/>.</summary>
    public ReadOnlySpan<double> Variances => perTerm[5];

    /// <summary>The number of pixels less the number of terms that they, and not the priors, decide.</summary>
    public double Freedom { get; private set; }

    /// <summary>Marks the fit as out of date.</summary>
    public void Invalidate() => IsReady = false;

    /// <summary>Sets the problem up. False if the pixels cannot separate flux from sky.</summary>
    public bool SetUp(ReadOnlySpan<double> terms, ReadOnlySpan<double> weights, ReadOnlySpan<double> precisions)
    {
        terms.CopyTo(perTerm[0]);
        weights.CopyTo(perPixel[0]);
        precisions.CopyTo(perTerm[1]);
        Templates = drawn;
        scene.Draw(terms, Templates);
        Information(normal);
        for (var term = 0; term < scene.Count; term++)
        {
            normal[term][term] += precisions[term];
        }

        IsReady = factor.TryFactor(normal, scene.Count);
        if (IsReady)
        {
            factor.Invert(Covariance);
            Responses.Clear();
            Templates.AccumulateAll(Covariance, Responses);
            DescribeTerms();
            DescribePixels();
        }

        return IsReady;
    }

    /// <summary>Becomes another's problem, to be changed a little. It shares the other's templates, and so holds until that is set up again.</summary>
    public void CopyFrom(LinearFit other)
    {
        if (other != this)
        {
            Templates = other.Templates;
            other.Responses.CopyTo(Responses);
            other.Covariance.CopyTo(Covariance);
            other.perPixel.CopyTo(perPixel);
            other.perTerm.CopyTo(perTerm);
        }
    }

    /// <summary>Takes a pixel's weight away.</summary>
    public void LeaveOut(int pixel)
    {
        var direction = perTerm[4];
        for (var term = 0; term < scene.Count; term++)
        {
            direction[term] = Responses[term][pixel];
        }

        var factor = Weights[pixel] * LeaveOneOut[pixel];
        perPixel[0][pixel] = 0;
        UpdateCovariance(direction, factor);
    }

    /// <summary>Gives a term a wider prior.</summary>
    public void SetPrecision(int term, double precision)
    {
        var direction = perTerm[4];
        Covariance[term].CopyTo(direction);
        var loss = Precisions[term] - precision;
        perTerm[1][term] = precision;
        UpdateCovariance(direction, loss / (1 - (loss * direction[term])));
    }

    /// <summary>Writes the Fisher matrix, without the priors, to an upper triangle. It overwrites the responses.</summary>
    public void Information(RowMatrix upper)
    {
        // The responses are worked out afterwards, so their room is free.
        for (var term = 0; term < scene.Count; term++)
        {
            Elementwise.Multiply(Templates[term], Weights, Responses[term]);
        }

        Responses.Gram(Templates, scene.Count, upper);
    }

    /// <summary>Adds factor × u uᵀ to the covariance (Sherman and Morrison), at a tenth of the cost of a set-up.</summary>
    private void UpdateCovariance(ReadOnlySpan<double> direction, double factor)
    {
        var image = perPixel[1];
        image.Clear();
        Templates.Accumulate(direction[..scene.Count], image);
        for (var term = 0; term < scene.Count; term++)
        {
            Elementwise.AddScaled(direction, factor * direction[term], Covariance[term]);
            Elementwise.AddScaled(image, factor * direction[term], Responses[term]);
        }

        IsReady = factor >= 0 && double.IsFinite(factor);
        DescribeTerms();
        DescribePixels();
    }

    private void DescribeTerms()
    {
        for (var term = 0; term < scene.Count; term++)
        {
            // The share of the estimate that the pixels decide. A term without a template has none.
            var measured = 1 - (Precisions[term] * Covariance[term][term]);
            perTerm[2][term] = measured > 1e-9 ? 1 / measured : 0;
            perTerm[3][term] = Precisions[term] * perTerm[2][term];
            perTerm[5][term] = Covariance[term][term];
        }
    }

    private void DescribePixels()
    {
        var variances = perPixel[1];
        variances.Clear();
        for (var term = 0; term < scene.Count; term++)
        {
            Elementwise.MultiplyAdd(Templates[term], Responses[term], variances);
        }

        Elementwise.Multiply(Responses[Term.Flux], Responses[Term.Flux], perPixel[2]);
        Lanes<double> one = Lanes<double>.All(1), freedom = default;
        for (nint at = 0; at < variances.Length; at += Lanes<double>.Count)
        {
            var weight = Lanes<double>.Load(Weights, at);
            var left = one - (weight * Lanes<double>.Load(variances, at));
            freedom += weight.Above(default) & left;

            // A pixel that alone decides a term cannot be checked.
            (left.Above(Lanes<double>.All(1e-4)) & (one / left)).Store(variances, at);
        }

        Freedom = freedom.Sum();
    }
}
