using System.Runtime.CompilerServices;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Collects each frame's fit into the target's curve and, if they are wanted, the neighbours'.</summary>
internal sealed class SceneCurves
{
    // In pixels. A frame is expanded about the pointing of those around it, which fails for a sudden jump beyond this.
    private const double LongestJump = 0.15;

    // More pixels than this are light that the scene lacks, such as an asteroid's, and its wings are still in the fit.
    private const int MostRejected = 3;

    private readonly Timeline timeline;
    private readonly StampPosition target;
    private readonly bool moving;
    private readonly CurveBuilder curve;
    private readonly (int Star, double[] Flux, double[] Error)[] neighbours;

    public SceneCurves(Timeline timeline, SceneTemplates templates, StampPosition target, bool moving, bool keepNeighbours)
    {
        this.timeline = timeline;
        this.target = target;
        this.moving = moving;
        curve = new(timeline);
        neighbours = keepNeighbours ? [.. templates.Stars.Skip(1).Select(star => (star, timeline.EmptySeries(), timeline.EmptySeries()))] : [];
    }

    /// <summary>The number of frames in which the stars were further than <see cref="SceneTemplates.MaxShift"/> from their usual place.</summary>
    public int FarMoved { get; private set; }

    public IReadOnlyList<NeighbourCurve> Neighbours => [.. neighbours.Select(entry => new NeighbourCurve(entry.Star, entry.Flux, entry.Error))];

    public JointCurve Build() => curve.Build();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(int frame, FrameFit fit)
    {
        var row = timeline.Rows.Span[frame];
        curve.Flags[row] = (fit.LacksPixels ? FitFlags.MissingPixels : 0) | (fit.RejectedPixels > 0 ? FitFlags.PixelRejected : 0);
        var terms = fit.State.Terms;
        if (fit.Solved is not { } solved || !double.IsFinite(terms[Term.Flux] + fit.FluxVariance))
        {
            curve.Flags[row] |= FitFlags.FitFailed;
            return;
        }

        curve.Flux[row] = terms[Term.Flux];
        curve.FluxError[row] = Math.Sqrt(fit.FluxVariance);
        (curve.Sky[row], curve.SkyError[row]) = Unregularised(fit, solved, Term.Sky);
        curve.ReducedChiSquare[row] = fit.ReducedChiSquare;
        var (dx, dy) = (terms[Term.ShiftX], terms[Term.ShiftY]);
        (curve.X[row], curve.Y[row]) = (target.X + dx, target.Y + dy);
        if (moving)
        {
            (curve.XError[row], curve.YError[row]) = (Math.Sqrt(fit.State.VarianceX), Math.Sqrt(fit.State.VarianceY));
        }

        if (Math.Abs(dx) > SceneTemplates.MaxShift || Math.Abs(dy) > SceneTemplates.MaxShift)
        {
            curve.Flags[row] |= FitFlags.PoorFit;
            FarMoved++;
        }

        curve.Flags[row] |= fit.SquaredJump > LongestJump * LongestJump || fit.RejectedPixels > MostRejected ? FitFlags.PoorFit : 0;
        for (var i = 0; i < neighbours.Length; i++)
        {
            (neighbours[i].Flux[row], neighbours[i].Error[row]) = Unregularised(fit, solved, Term.FirstNeighbour + i);
        }
    }

    /// <summary>A term as this frame alone measures it, so that its curve is no more smoothed than the target's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Value, double Error) Unregularised(FrameFit fit, LinearFit solved, int term) =>
        solved.InverseShrinkage[term] is > 0 and var factor ? (fit.State.Unregularised[term], Math.Sqrt(solved.Covariance[term][term] * factor)) : (double.NaN, double.NaN);
}
