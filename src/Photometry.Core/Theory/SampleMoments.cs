namespace Photometry.Core.Theory;

/// <summary>What a Monte Carlo run found of one quantity.</summary>
/// <param name="Count">The number of trials in which it was finite.</param>
/// <param name="Mean">Its mean over those; NaN if there are none.</param>
/// <param name="Variance">Its unbiased sample variance; NaN if there are fewer than two.</param>
public readonly record struct SampleMoments(long Count, double Mean, double Variance)
{
    /// <summary>The standard deviation.</summary>
    public double Sigma => Math.Sqrt(Variance);

    /// <summary>The Monte Carlo error of the mean.</summary>
    public double MeanError => Math.Sqrt(Variance / Count);

    /// <summary>The Monte Carlo error of the standard deviation, if the quantity is near normal.</summary>
    public double SigmaError => Math.Sqrt(Variance / (2 * (Count - 1)));
}

/// <summary>Welford's running mean and sum of squared deviations. Values that are not finite are left out.</summary>
internal struct RunningMoments
{
    private long count;
    private double mean;
    private double squares;

    public readonly SampleMoments Result => new(count, count > 0 ? mean : double.NaN, count > 1 ? squares / (count - 1) : double.NaN);

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            var step = value - mean;
            mean += step / ++count;
            squares += step * (value - mean);
        }
    }

    public void Add(in RunningMoments other)
    {
        if (other.count > 0)
        {
            var step = other.mean - mean;
            var share = (double)other.count / (count + other.count);
            squares += other.squares + (step * step * count * share);
            mean += step * share;
            count += other.count;
        }
    }
}
