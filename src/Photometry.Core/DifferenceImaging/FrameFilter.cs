using System.Numerics;
using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>A <see cref="LinearFit"/> as it is applied to frame after frame: in single precision, with the active terms first.</summary>
internal sealed class FrameFilter(SceneTemplates scene)
{
    // A term whose prior decides all but this share of it is inactive: its change is taken to be zero without being worked out.
    private const double InactiveShare = 1e-4;

    private readonly SingleMatrix filters = new(scene.Count, scene.Pixels);
    private readonly SingleMatrix templates = new(scene.Count, scene.Pixels);
    private readonly SingleMatrix perPixel = new(4, scene.Pixels);
    private readonly int[] terms = new int[scene.Count];
    private readonly float[] values = new float[scene.Count];
    private readonly double[] work = new double[RowMatrix.Padded(scene.Pixels)];
    private int active;

    /// <summary>The problem. After any change to it, call <see cref="Refresh"/>.</summary>
    public LinearFit Fit { get; } = new(scene);

    public ReadOnlySpan<Vector<float>> Weights => perPixel[0];

    /// <summary>One over each weight; 0 for a pixel that is left out.</summary>
    public ReadOnlySpan<Vector<float>> Variances => perPixel[1];

    public ReadOnlySpan<Vector<float>> LeaveOneOut => perPixel[2];

    public ReadOnlySpan<Vector<float>> Sensitivity => perPixel[3];

    public void Refresh()
    {
        active = 0;
        var inactive = terms.Length;
        for (var term = 0; term < terms.Length; term++)
        {
            var row = Fit.InverseShrinkage[term] is > 0 and < 1 / InactiveShare || term <= Term.Sky ? active++ : --inactive;
            terms[row] = term;
            Elementwise.Multiply(Fit.Responses[term], Fit.Weights, work);
            filters.Set(row, work);
            templates.Set(row, Fit.Templates[term]);
        }

        perPixel.Set(0, Fit.Weights);
        perPixel.Set(2, Fit.LeaveOneOut);
        perPixel.Set(3, Fit.Sensitivity);
        var weights = Weights;
        for (var at = 0; at < weights.Length; at++)
        {
            perPixel[1][at] = Vector.ConditionalSelect(Vector.GreaterThan(weights[at], default), Vector<float>.One / weights[at], default);
        }
    }

    /// <summary>Finds the active terms' changes in a frame's difference from its reference, and draws them as an image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Solve(ReadOnlySpan<Vector<float>> difference, Span<double> changes, Span<Vector<float>> model)
    {
        var fitted = values.AsSpan(0, active);
        filters.Project(difference, fitted);
        templates.Combine(fitted, model);
        changes.Clear();
        for (var row = 0; row < fitted.Length; row++)
        {
            changes[terms[row]] = fitted[row];
        }
    }

    /// <summary>Works out the tiny changes of the inactive terms after all, to be unregularised or tested.</summary>
    public void SolveInactive(ReadOnlySpan<Vector<float>> difference, Span<double> changes)
    {
        filters.Project(difference, values.AsSpan(active), active);
        for (var row = active; row < terms.Length; row++)
        {
            changes[terms[row]] = values[row];
        }
    }

    /// <summary>Adds to the flux and the sky what they gain from a frame's own weights, given each residual times its weight's relative change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reweigh(ReadOnlySpan<Vector<float>> residuals, Span<double> changes)
    {
        ReadOnlySpan<Vector<float>> ofFlux = filters[Term.Flux], ofSky = filters[Term.Sky];
        Vector<float> flux = default, sky = default;
        for (var at = 0; at < residuals.Length; at++)
        {
            flux = Arithmetic.MultiplyAdd(ofFlux[at], residuals[at], flux);
            sky = Arithmetic.MultiplyAdd(ofSky[at], residuals[at], sky);
        }

        changes[Term.Flux] += Vector.Sum(flux);
        changes[Term.Sky] += Vector.Sum(sky);
    }
}
