using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting;

/// <summary>The series of a <see cref="JointCurve"/> while a model fills them in. They start as NaN.</summary>
internal sealed class CurveBuilder(Timeline timeline)
{
    public double[] Flux { get; } = timeline.EmptySeries();

    public double[] FluxError { get; } = timeline.EmptySeries();

    public double[] Sky { get; } = timeline.EmptySeries();

    public double[] SkyError { get; } = timeline.EmptySeries();

    public double[] X { get; } = timeline.EmptySeries();

    public double[] XError { get; } = timeline.EmptySeries();

    public double[] Y { get; } = timeline.EmptySeries();

    public double[] YError { get; } = timeline.EmptySeries();

    public double[] ReducedChiSquare { get; } = timeline.EmptySeries();

    public FitFlags[] Flags { get; } = new FitFlags[timeline.RowCount];

    public JointCurve Build() => new()
    {
        Flux = Flux,
        FluxError = FluxError,
        Sky = Sky,
        SkyError = SkyError,
        X = X,
        XError = XError,
        Y = Y,
        YError = YError,
        ReducedChiSquare = ReducedChiSquare,
        Flags = Flags,
    };
}
