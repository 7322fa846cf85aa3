namespace Photometry.Core.Systematics;

/// <summary>The tuning constants of the correction of systematics.</summary>
internal static class CorrectionConstants
{
    /// <summary>Days: the correction's finest time resolution. Faster systematics are the scene fit's to remove.</summary>
    public const double FineBinDays = 0.5 / 24;

    /// <summary>The bins that the regression divides a series into: about 4.5 hours each in a sector. Its cost grows as their cube.</summary>
    public const int CoarseBins = 128;

    /// <summary>Bins with data. With fewer, a star's variation cannot be told from a trend, and the flux is left as it is.</summary>
    public const int LeastCoarseBins = 32;

    /// <summary>The most principal components of the pixels to regress on. Real stamps have about 8 above the noise.</summary>
    public const int MostComponents = 16;

    /// <summary>A component's least variance, over the most that photon noise alone gives one.</summary>
    public const double LeastComponentVariance = 1.1;

    /// <summary>The prior's width for a component's coefficient, where 1 passes as much noise to the flux as it already has.</summary>
    public const double ComponentSpread = 0.3;

    /// <summary>The same for the leading component: the scene fit leaves about this share of it. No other may remove more than it can.</summary>
    public const double LeadingSpread = 0.05;

    /// <summary>
    /// The star's power may not rise over this many lowest frequencies: periods above 0.57 of the time span. Otherwise the fit
    /// would invent a large smooth trend to be rid of a small rough one. A real trend that follows the drift is the price.
    /// </summary>
    public const int FlatFrequencies = 3;

    /// <summary>The prior's width for the sky's coefficient, in e-/s of flux for each e-/s a pixel: a flat-field error of 4% on 7 pixels.</summary>
    public const double SkySpread = 0.3;

    /// <summary>Updates of the star's power spectrum. More change the result little.</summary>
    public const int SpectrumUpdates = 5;

    /// <summary>A bin whose squared miss is over this many variances loses weight, so that a transit or a flare does not pull the fit.</summary>
    public const double OutlierVariances = 6;

    /// <summary>The same for a run of bins. There are more of those, so chance must be allowed more.</summary>
    public const double EventVariances = 9;

    /// <summary>Bins: the longest run that may be such an outlier. In a sector it holds a transit of 12 hours.</summary>
    public const int LongestEvent = 3;

    /// <summary>The variance of a star's fast variation, over the noise's, from which its true image is measured from the pixels.</summary>
    public const double LeastVariationForImage = 400;

    /// <summary>The most by which that image may differ from the PRF, as a share of its norm. More is the instrument, not the star.</summary>
    public const double LargestImageError = 0.35;

    /// <summary>Standard deviations. Less detail than this in the correction is noise, and is smoothed away.</summary>
    public const double DetailSigmas = 3;
}
