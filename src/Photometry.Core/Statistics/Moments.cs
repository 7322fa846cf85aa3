namespace Photometry.Core.Statistics;

/// <summary>Measures of level and scatter that are not order statistics alone.</summary>
internal static class Moments
{
    /// <summary>The mean; NaN for no values.</summary>
    public static double Mean(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    /// <summary>Takes their mean off the values.</summary>
    public static void Centre(Span<double> values)
    {
        var mean = Mean(values);
        foreach (ref var value in values)
        {
            value -= mean;
        }
    }

    /// <summary>The standard deviation with n − 1 degrees of freedom, of values that are all finite; NaN for fewer than two.</summary>
    public static double SampleStd(ReadOnlySpan<double> values)
    {
        if (values.Length < 2)
        {
            return double.NaN;
        }

        // Summing about one of the values keeps the precision of a small scatter on a high level.
        double origin = values[0], sum = 0, squares = 0;
        foreach (var value in values)
        {
            sum += value - origin;
            squares += (value - origin) * (value - origin);
        }

        return Math.Sqrt(Math.Max(0, squares - (sum * sum / values.Length)) / (values.Length - 1));
    }

    /// <summary>The white noise of a series in time order: the robust spread of successive differences, over √2.</summary>
    public static double PointNoise(ReadOnlySpan<double> values)
    {
        if (values.Length < 3)
        {
            return double.NaN;
        }

        using var scratch = new Scratch<double>(values.Length - 1);
        var steps = scratch.Span;
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = values[i + 1] - values[i];
        }

        return Robust.Spread(steps) / Math.Sqrt(2);
    }
}
