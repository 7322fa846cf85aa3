using System.Runtime.CompilerServices;
using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Geometry;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Collects each frame's fit into the target's curve and, if they are wanted, the neighbours'.</summary>
internal sealed class SceneCurves
{
    // In pixels. A frame is expanded about the pointing of those around it, which fails for a sudden jump beyond this.
    private const double LongestJump = 0.15;

    // More pixels than this are light that the scene lacks, such as an asteroid's, and its wings are still in the fit.
    private const int MostRejected = 3;

    // The share of a source's flux that the PRF's wings may be wrong by, in a pixel. In an outburst that can exceed the sky.
    private const double WingError = 5e-4;

    private readonly Timeline timeline;

    // Copies: finding a Memory's span again for every frame is slow.
    private readonly int[] rows;
    private readonly bool[] inOutburst;

    private readonly SceneTemplates templates;
    private readonly StampPosition target;
    private readonly double fluxOffset;
    private readonly bool moving;
    private readonly CurveBuilder curve;
    private readonly Neighbour[] neighbours;

    /// <param name="input">What the model was given.</param>
    /// <param name="series">The frames.</param>
    /// <param name="scene">Their stacked image's scene.</param>
    /// <param name="templates">Its templates.</param>
    /// <param name="meanFlux">The flux to give the target in the stacked image, in e-/s.</param>
    public SceneCurves(FitInput input, FrameSeries series, Scene scene, SceneTemplates templates, double meanFlux)
    {
        rows = input.Timeline.Rows.ToArray();
        inOutburst = series.InOutburst.ToArray();
        this.templates = templates;
        timeline = input.Timeline;
        target = input.Window.ToStamp(scene.Target.Position);
        fluxOffset = meanFlux - scene.Target.Flux;
        moving = input.Settings.Position == PositionMode.Fit;
        curve = new(timeline);

        // The variable neighbours' terms come first, so the curves that are kept are always the first ones.
        var keepAll = input.Settings.Neighbours || input.Settings.Detrend.Transits.Count > 0;
        var kept = new List<Neighbour>();
        for (var slot = 1; slot < templates.Stars.Count && (keepAll || scene.Stars[templates.Stars[slot]].Variable); slot++)
        {
            kept.Add(new(templates.Stars[slot], timeline.EmptySeries(), timeline.EmptySeries()));
        }

        neighbours = [.. kept];
    }

    /// <summary>Whether any neighbour's curve is kept: a variable one's always, and all with --neighbours or an ephemeris.</summary>
    public bool KeepsNeighbours => neighbours.Length > 0;

    /// <summary>The number of frames in which the stars were further than <see cref="SceneTemplates.MaxShift"/> from their usual place.</summary>
    public int FarMoved { get; private set; }

    public IReadOnlyList<NeighbourCurve> Neighbours => [.. neighbours.OrderBy(entry => entry.Star).Select(entry => new NeighbourCurve(entry.Star, entry.Flux, entry.Error))];

    public JointCurve Build() => curve.Build();

    /// <summary>By how much one of the scene's stars varies, in e-/s; NaN if it has no curve.</summary>
    public double Amplitude(int star)
    {
        var found = star == 0 ? new(0, curve.Flux, curve.FluxError) : Array.Find(neighbours, entry => entry.Star == star);
        return found is null ? double.NaN : VariationAmplitude.Of(timeline, found.Flux, found.Error, curve.Flags);
    }

    public void Take(int frame, FrameFit fit)
    {
        var row = rows[frame];
        curve.Flags[row] = (fit.LacksPixels ? FitFlags.MissingPixels : 0) | (fit.RejectedPixels > 0 ? FitFlags.PixelRejected : 0);
        var terms = fit.State.Terms;
        if (fit.Solved is not { } solved || !double.IsFinite(terms[Term.Flux] + fit.FluxVariance))
        {
            curve.Flags[row] |= FitFlags.FitFailed;
            return;
        }

        curve.Flux[row] = terms[Term.Flux] + fluxOffset;
        curve.FluxError[row] = Math.Sqrt(fit.FluxVariance);
        (curve.Sky[row], curve.SkyError[row]) = Unregularised(fit, solved, Term.Sky);
        if (inOutburst.Length > 0 && inOutburst[frame])
        {
            curve.Flags[row] |= FitFlags.Outburst;
            DiscountWings(row, terms);
        }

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

    /// <summary>Keeps only the change of sky that the outburst's own wings cannot explain.</summary>
    private void DiscountWings(int row, ReadOnlySpan<double> terms)
    {
        var usual = templates.Stacked.Span;
        var wings = WingError * Math.Max(Term.Light(terms) - Term.Light(usual), 0);
        var change = curve.Sky[row] - usual[Term.Sky];
        curve.Sky[row] -= Math.Clamp(change, -wings, wings);
        curve.SkyError[row] = double.Hypot(curve.SkyError[row], wings);
    }

    /// <summary>A term as this frame alone measures it, so that its curve is no more smoothed than the target's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Value, double Error) Unregularised(FrameFit fit, LinearFit solved, int term) =>
        solved.InverseShrinkage[term] is > 0 and var factor ? (fit.State.Unregularised[term], Math.Sqrt(solved.Variances[term] * factor)) : (double.NaN, double.NaN);

    private sealed record Neighbour(int Star, double[] Flux, double[] Error);
}
