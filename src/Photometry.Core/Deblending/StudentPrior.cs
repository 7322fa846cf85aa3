namespace Photometry.Core.Deblending;

/// <summary>Student's t about zero, as a Gaussian whose variance the data choose: usually near the scale's square, but as large as they insist on.</summary>
/// <param name="Scale">The usual size.</param>
/// <param name="Degrees">The number of measurements that this belief is worth.</param>
internal readonly record struct StudentPrior(double Scale, double Degrees)
{
    /// <summary>A step towards the variance of greatest evidence (MacKay 1992).</summary>
    /// <param name="variance">The present one.</param>
    /// <param name="support">What the data say of the terms that have it.</param>
    public double Update(double variance, Support support) => ((Degrees * Scale * Scale) + (variance * support.Squares)) / (Degrees + support.Measured);
}

/// <summary>What an image says of some terms whose priors are Gaussians of variance 1.</summary>
/// <param name="Squares">The sum of their posterior means' squares.</param>
/// <param name="Measured">The number of them that the image decides, and not their priors.</param>
internal readonly record struct Support(double Squares, double Measured);
