namespace Photometry.Core.FrameFitting;

/// <summary>Where each unknown of a frame's fit stands in a vector of terms.</summary>
internal static class Term
{
    /// <summary>The target's whole flux, e-/s.</summary>
    public const int Flux = 0;

    /// <summary>The sky at the target, e-/s a pixel.</summary>
    public const int Sky = 1;

    /// <summary>The sky's rise from one column to the next. The rise from one row to the next follows.</summary>
    public const int SlopeX = 2;

    public const int SlopeY = 3;

    /// <summary>How far all the stars have moved, in pixels.</summary>
    public const int ShiftX = 4;

    public const int ShiftY = 5;

    /// <summary>The first of three terms for the stars' blur, in px²: xx, yy and xy.</summary>
    public const int FirstBlur = 6;

    /// <summary>The number of terms for shift and blur.</summary>
    public const int Motions = 5;

    /// <summary>The first neighbour's whole flux, e-/s. The others' follow.</summary>
    public const int FirstNeighbour = ShiftX + Motions;

    /// <summary>The least inverse variance of a term's prior. The stars cannot move or blur by more than so much, however faint they are.</summary>
    public static double LeastPrecision(int term) => term switch
    {
        ShiftX or ShiftY => 1 / (0.5 * 0.5),
        >= FirstBlur and < FirstNeighbour => 1 / (0.1 * 0.1),
        _ => 0,
    };

    /// <summary>The summed size of the stars' fluxes in a vector of terms, in e-/s.</summary>
    public static double Light(ReadOnlySpan<double> terms)
    {
        var light = Math.Abs(terms[Flux]);
        for (var term = FirstNeighbour; term < terms.Length; term++)
        {
            light += Math.Abs(terms[term]);
        }

        return light;
    }
}
