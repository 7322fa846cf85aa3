using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Signals;
using Photometry.Core.Variability;

namespace Pipeline.Stages.Fitting;

/// <summary>A star that a difference image shows.</summary>
/// <param name="Position">In the window.</param>
/// <param name="Tolerance">The radius, in pixels, within which a known star must be the same one.</param>
/// <param name="Change">How much its flux changes, in e-/s.</param>
internal sealed record SignalSource(StampPosition Position, double Tolerance, double Change)
{
    /// <summary>Whether a star is too near to have a curve apart from this one's.</summary>
    public bool IsAt(StampPosition star) => star.DistanceTo(Position) < SearchConstants.LeastSeparation;
}

/// <summary>Sources whose light reached the target's curve in a first fit.</summary>
/// <param name="Variable">Stars to fit.</param>
/// <param name="Moving">Sources to subtract.</param>
internal sealed record OtherSources(IReadOnlyList<SignalSource> Variable, IReadOnlyList<MovingSource> Moving)
{
    // A star with more than this many times the flux of its signal is better placed by its light.
    private const double FaintFactor = 20;

    public static OtherSources None { get; } = new([], []);

    public bool Any => Variable.Count + Moving.Count > 0;

    /// <summary>The scene with a variable star for each of these that it lacks.</summary>
    public SceneFit AddTo(SceneFit fit)
    {
        var lacking = Variable.Where(source => !fit.Scene.Stars.Skip(1).Any(star => Matches(source, star))).ToArray();
        var added = VariableStars.Add(fit, Array.ConvertAll(lacking, source => (source.Position, source.Tolerance)));

        // Beside a brighter star the stacked image misplaces a faint one by tenths of a pixel, which would leave a quarter of its signal in.
        return added with { Scene = added.Scene with { Stars = [.. added.Scene.Stars.Select(Placed)] } };

        SceneStar Placed(SceneStar star) =>
            star.Known is null && Array.Find(lacking, source => Matches(source, star)) is { } own && star.Flux < FaintFactor * own.Change
                ? star with { Position = own.Position }
                : star;
    }

    /// <summary>The least width of the prior on a star's changes, in e-/s. One that is learned from all the frames is too narrow for rare events.</summary>
    public double LeastSpread(SceneStar star) => Variable.FirstOrDefault(source => Matches(source, star))?.Change ?? 0;

    private static bool Matches(SignalSource source, SceneStar star) =>
        star.Variable && (source.IsAt(star.Position) || star.Position.DistanceTo(source.Position) < source.Tolerance);
}
