using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>A <see cref="LinearFit"/> as it is applied to frame after frame: in single precision, with the active terms first.</summary>
internal sealed class FrameFilter(SceneTemplates scene)
{
    // A term whose prior decides all but this share of it is inactive: its change is taken to be zero without being worked out.
    private const double InactiveShare = 1e-4;

    private readonly SingleMatrix filters = new(scene.Count, scene.Pixels);
    private readonly SingleMatrix templates = new(scene.Count, scene.Pixels);
    private readonly int[] terms = new int[scene.Count];
    private readonly float[] values = new float[scene.Count];
    private int active;

    /// <summary>The problem. After any change to it, call <see cref="Refresh"/>.</summary>
    public LinearFit Fit { get; } = new(scene);

    /// <summary>See <see cref="SeriesTolerances.Weight"/>.</summary>
    public float WeightTolerance { get; } = scene.Tolerances.Weight;

    /// <summary>What a frame is compared with.</summary>
    public SingleMatrix PerPixel { get; } = new(6, scene.Pixels);

    /// <summary>The rows of <see cref="PerPixel"/>, which are those of the <see cref="Fit"/>.</summary>
    public static class Row
    {
        public const int Weights = 0;

        /// <summary>One over each weight; 0 for a pixel that is left out.</summary>
        public const int Variances = 1;

        public const int LeaveOneOut = 2;
        public const int Sensitivity = 3;
        public const int FluxResponse = 4;
        public const int SkyResponse = 5;
    }

    public void Refresh()
    {
        active = 0;
        var inactive = terms.Length;
        for (var term = 0; term < terms.Length; term++)
        {
            var row = Fit.InverseShrinkage[term] is > 0 and < 1 / InactiveShare || term <= Term.Sky ? active++ : --inactive;
            terms[row] = term;
            filters.SetProduct(row, Fit.Responses[term], Fit.Weights);
            templates.Set(row, Fit.Templates[term]);
        }

        PerPixel.Set(Row.Weights, Fit.Weights);
        PerPixel.Set(Row.LeaveOneOut, Fit.LeaveOneOut);
        PerPixel.Set(Row.Sensitivity, Fit.Sensitivity);
        PerPixel.Set(Row.FluxResponse, Fit.Responses[Term.Flux]);
        PerPixel.Set(Row.SkyResponse, Fit.Responses[Term.Sky]);
        for (nint at = 0; at < PerPixel.Stride; at += Lanes<float>.Count)
        {
            var weights = Lanes<float>.Load(PerPixel[Row.Weights], at);
            (weights.Above(default) & (Lanes<float>.All(1) / weights)).Store(PerPixel[Row.Variances], at);
        }
    }

    /// <summary>Finds the active terms' changes in a frame's difference from its reference, and draws them as an image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Solve(ReadOnlySpan<float> difference, Span<double> changes, Span<float> model)
    {
        var fitted = values.Part(0, active);
        filters.Project(difference, fitted);
        templates.Combine(fitted, model);
        for (nint at = 0; at < changes.Length; at += Lanes<double>.Count)
        {
            default(Lanes<double>).Store(changes, at);
        }

        for (var row = 0; row < fitted.Length; row++)
        {
            changes[terms[row]] = fitted[row];
        }
    }

    /// <summary>Works out the tiny changes of the inactive terms after all, to be unregularised or tested.</summary>
    public void SolveInactive(ReadOnlySpan<float> difference, Span<double> changes)
    {
        filters.Project(difference, values.AsSpan(active), active);
        for (var row = active; row < terms.Length; row++)
        {
            changes[terms[row]] = values[row];
        }
    }
}
