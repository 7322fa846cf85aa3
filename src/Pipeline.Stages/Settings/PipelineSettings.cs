using Photometry.Core.Estimation;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Stages.Settings;

/// <summary>What is fitted to a stamp.</summary>
internal enum StarModel
{
    /// <summary>The target, its neighbours and the sky, with pointing and focus followed.</summary>
    Scene,

    /// <summary>The paper's one star on a flat sky.</summary>
    Isolated,
}

/// <summary>Where the target's position comes from.</summary>
internal enum PositionMode
{
    /// <summary>Its offset is fitted and its motion followed.</summary>
    Fit,

    /// <summary>Fixed where the file's WCS puts it.</summary>
    Header,
}

/// <summary>Which PRF is fitted.</summary>
internal enum PrfKind
{
    /// <summary>The mission's templates.</summary>
    Mission,

    /// <summary>A pixel-integrated elliptical Gaussian fitted to the star.</summary>
    Gaussian,
}

/// <summary>Every setting that affects a target's numbers.</summary>
internal sealed record PipelineSettings
{
    public StarModel Model { get; init; } = StarModel.Scene;

    public JointEstimator Estimator { get; init; } = JointEstimator.MaximumLikelihood;

    public PositionMode Position { get; init; } = PositionMode.Fit;

    public PrfKind Prf { get; init; } = PrfKind.Mission;

    /// <summary>A row is excluded when its QUALITY has any of these bits.</summary>
    public int QualityMask { get; init; } = QualityMasks.Default;

    public ApertureSettings Aperture { get; init; } = new();

    /// <summary>Whether systematics are removed. If not, the corrected curve is the flux as fitted.</summary>
    public bool Correct { get; init; } = true;

    public DetrendSettings Detrend { get; init; } = new();

    /// <summary>The windows of the scatter table. Empty: split at the long gaps, plus the whole span.</summary>
    public IReadOnlyList<TimeWindow> Windows { get; init; } = [];

    /// <summary>Whether the neighbours' curves are kept.</summary>
    public bool Neighbours { get; init; }

    public SuppliedFacts Facts { get; init; } = new();
}
