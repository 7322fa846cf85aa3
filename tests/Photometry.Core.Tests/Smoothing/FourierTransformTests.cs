using System.Numerics;
using CsCheck;
using MathNet.Numerics.IntegralTransforms;
using Photometry.Core.Smoothing;

namespace Photometry.Core.Tests.Smoothing;

public class FourierTransformTests
{
    [Fact]
    public void Forward_OfAnyPowerOfTwo_MatchesMathNet() =>
        Gen.Int[0, 10].SelectMany(power => Gen.Select(Gen.Double[-9, 9], Gen.Double[-9, 9], (real, imaginary) => new Complex(real, imaginary)).Array[1 << power]).Check(values =>
        {
            Complex[] ours = [.. values], theirs = [.. values];

            FourierTransform.Forward(ours);
            Fourier.Forward(theirs, FourierOptions.Matlab);

            Assert.All(ours.Zip(theirs), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-9));
        });
}
