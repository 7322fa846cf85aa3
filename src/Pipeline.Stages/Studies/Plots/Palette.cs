using OxyPlot;

namespace Pipeline.Stages.Studies.Plots;

/// <summary>Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.</summary>
internal static class Palette
{
    public static readonly OxyColor Blue = OxyColor.Parse("#0072B2");
    public static readonly OxyColor Orange = OxyColor.Parse("#E69F00");
    public static readonly OxyColor Green = OxyColor.Parse("#009E73");
    public static readonly OxyColor Vermilion = OxyColor.Parse("#D55E00");
    public static readonly OxyColor Purple = OxyColor.Parse("#CC79A7");
    public static readonly OxyColor SkyBlue = OxyColor.Parse("#56B4E9");

    /// <summary>For text, axes and a last series.</summary>
    public static readonly OxyColor Ink = OxyColor.Parse("#222222");

    public static readonly OxyColor Grid = OxyColor.Parse("#E4E4E4");

    private static readonly OxyColor[] Order = [Blue, Orange, Green, Vermilion, Purple, SkyBlue, Ink];

    /// <summary>The colour of the series with the given index. After seven they repeat.</summary>
    public static OxyColor At(int index) => Order[index % Order.Length];
}
