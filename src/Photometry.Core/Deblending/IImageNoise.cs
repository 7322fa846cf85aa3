namespace Photometry.Core.Deblending;

/// <summary>How far a stacked image may differ from its scene. All vectors are padded images.</summary>
internal interface IImageNoise
{
    /// <summary>Each pixel's weight if all the others were known: the diagonal of the inverse covariance.</summary>
    ReadOnlySpan<double> Weights { get; }

    /// <summary>Turns a difference into independent numbers of unit variance.</summary>
    void Whiten(ReadOnlySpan<double> difference, Span<double> white);

    /// <summary>Multiplies a difference by the inverse covariance.</summary>
    double[] Weigh(ReadOnlySpan<double> difference);
}
