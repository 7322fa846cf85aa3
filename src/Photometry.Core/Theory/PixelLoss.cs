using System.Runtime.CompilerServices;

namespace Photometry.Core.Theory;

/// <summary>One pixel's part of a cost, as a function of its model count m and its measured count c.</summary>
internal interface IPixelLoss
{
    double Value(int pixel, double model, double count);

    LossSlopes Slopes(int pixel, double model, double count);
}

/// <summary>A loss's partial derivatives, with a letter for each differentiation: m for the model and c for the count.</summary>
internal readonly record struct LossSlopes(double M, double Mm, double Mc, double Mmm, double Mmc, double Mcc)
{
    /// <summary>The first derivative of <see cref="M"/> as model and count move at the given steady rates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double First(double modelRate, double countRate) => (Mm * modelRate) + (Mc * countRate);

    /// <summary>The second derivative along the same line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Second(double modelRate, double countRate) =>
        (modelRate * ((Mmm * modelRate) + (2 * Mmc * countRate))) + (Mcc * countRate * countRate);
}

/// <summary>w (c − m)².</summary>
internal readonly struct FixedWeightLoss(double[] weights) : IPixelLoss
{
    public double Value(int pixel, double model, double count) => weights[pixel] * (count - model) * (count - model);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossSlopes Slopes(int pixel, double model, double count) =>
        new(2 * weights[pixel] * (model - count), 2 * weights[pixel], -2 * weights[pixel], 0, 0, 0);
}

/// <summary>(c − m)² / c. Below one count the SWLS kernel stops the weight from growing, and this is no longer its cost.</summary>
internal readonly struct CountWeightLoss : IPixelLoss
{
    public double Value(int pixel, double model, double count) => Weight(count) * (count - model) * (count - model);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossSlopes Slopes(int pixel, double model, double count)
    {
        var w = Weight(count);
        return new(2 * w * (model - count), 2 * w, -2 * model * w * w, 0, -2 * w * w, 4 * model * w * w * w);
    }

    private static double Weight(double count) => count >= 1 ? 1 / count : double.NaN;
}

/// <summary>m − c − c ln(m / c): the negative log-likelihood, counted from a perfect fit.</summary>
internal readonly struct PoissonLoss : IPixelLoss
{
    public double Value(int pixel, double model, double count) =>
        model > 0 ? model - count - (count > 0 ? count * Math.Log(model / count) : 0) : double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LossSlopes Slopes(int pixel, double model, double count)
    {
        var w = model > 0 ? 1 / model : double.NaN;
        return new(w * (model - count), count * w * w, -w, -2 * count * w * w * w, w * w, 0);
    }
}
