namespace Photometry.Core.Systematics;

/// <summary>The correction's resolution, and its priors on the instrument and the star.</summary>
internal static class CorrectionConstants
{
    /// <summary>Days: the bins in which the correction is smoothed, and in which transits are looked for.</summary>
    public const double FineBinDays = 0.5 / 24;

    /// <summary>The bins that the regression divides a series into: about 6 hours each in a sector. Its cost grows as their cube.</summary>
    public const int CoarseBins = 112;

    /// <summary>Bins with data. With fewer, a star's variation cannot be told from a trend, and the flux is left as it is.</summary>
    public const int LeastCoarseBins = 24;

    /// <summary>The most principal components of the pixels to regress on. Real stamps have about 8 above the noise.</summary>
    public const int MostComponents = 16;

    /// <summary>A component's least variance, over the most that photon noise alone gives one.</summary>
    public const double LeastComponentVariance = 1.1;

    /// <summary>
    /// The prior's width for what a component adds to the flux, in units of its reach: what it would add if its pixels had random signs.
    /// They are correlated, so this is above 1. Measured on the weaker components of real stamps.
    /// </summary>
    public const double ComponentSpread = 2.5;

    /// <summary>
    /// The leading components are the drift, most of which the fit has already removed: it leaves about this share of the reach of all
    /// components together. No component is expected to add more.
    /// </summary>
    public const double DriftSpread = 0.11;

    /// <summary>The prior's width for the sky's coefficient, in e-/s of flux for each e-/s a pixel: a flat-field error of 1.5% on 7 pixels.</summary>
    public const double SkySpread = 0.1;

    /// <summary>The prior's width for the share of a star's true image, by its norm, that lies along one component instead of the PRF.</summary>
    public const double ImageErrorSpread = 0.05;

    /// <summary>The prior probability that a star has a slow trend of its own.</summary>
    public const double TrendProbability = 0.01;

    /// <summary>The largest such trend that is usual, as an rms over the mean flux. Each factor of 3 below it is equally likely.</summary>
    public const double LargestTrend = 0.3;

    /// <summary>A trend is a sum of so many Legendre polynomials in time, from the straight line on.</summary>
    public const int TrendTerms = 3;

    /// <summary>The usual size of each of those over that of the one before, much as in a random walk.</summary>
    public const double TrendDecline = 0.7;

    /// <summary>A star's spectrum may not rise over this many lowest frequencies, periods above 0.57 of the time span: those are the trend's.</summary>
    public const int FlatFrequencies = 3;

    /// <summary>Updates of the star's covariance. More change the result little.</summary>
    public const int StarUpdates = 3;

    /// <summary>Standard deviations. Less detail than this in the correction is noise, and is smoothed away.</summary>
    public const double DetailSigmas = 3;

    /// <summary>How well the fit's model suits a stamp varies: factors on all the instrument's widths, with their prior probabilities.</summary>
    public static readonly (double Factor, double Probability)[] InstrumentScales = [(2.5, 0.15), (1.2, 0.4), (0.5, 0.25), (0.2, 0.2)];
}
