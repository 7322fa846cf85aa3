using System.Collections;
using Photometry.Core.Estimation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Output;

/// <summary>A made-up result in which nothing is left at its default.</summary>
internal static class SampleResult
{
    /// <summary>What the first release could hold. format-1.fits was written from it, so change no value, and add new members to <see cref="Full"/>.</summary>
    public static TargetResult Released { get; } = new()
    {
        Provenance = new("0.1.0+abc", $"\u03c0 Men's {new string('x', 150)} \\u0041\n\U0001F52D_tp.fits ", "made up", "ref&", "=stars.csv"),
        Settings = new()
        {
            Model = StarModel.Isolated,
            Estimator = JointEstimator.Swls,
            Position = PositionMode.Header,
            Prf = PrfKind.Gaussian,
            QualityMask = (1 << 30) | 175,
            Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 1.5, Annulus = AnnulusChoice.Radii, InnerRadius = 2.5, OuterRadius = 4.1 },
            Detrend = new() { Method = DetrendMethod.SavitzkyGolay, WindowDays = 0.4, GapDays = 0.1, PolynomialOrder = 3, Transits = [new(3.3, 3999.2, 0.12), new(7, 3998, 0.2)] },
            Windows = [new(3999, 3999.5), new(3999.5, 4001)],
            Neighbours = true,
            Correct = false,
            Facts = new() { Sector = new(98), Detector = new(1, 4), LiveSeconds = 19.8, ReadNoise = 9.9, Target = new(1.25, 0.5) },
        },
        Product = PixelProduct.Cutout,
        Identity = new(new(10_005_000_001), new(97), new(2, 3), new(84.291188, -80.46912), 5.105),
        Shape = new(3, 2),
        Origin = new(1628, 257),
        Noise = new(95.04, 4800.5),
        CadenceDays = 1 / 720.0,
        Time = new[] { 3999.123456789012, double.NaN, 4000.000000011574, 4000.9999999999995 },
        TimeFrame = TimeFrame.CcdCentre,
        HasTimeStar = false,
        CadenceNumber = new[] { 70444, 70445, 70446, 70447 },
        Quality = new[] { int.MinValue | 4096, -1, 1 << 20, 0 },
        Flags = new[] { FitFlags.InTransit | FitFlags.PoorFit, FitFlags.InvalidTime, FitFlags.Saturated, FitFlags.None },
        Counts = new(3, 1, 5, 7),
        Fit = new()
        {
            Curve = new()
            {
                Flux = Series(1000.1),
                FluxError = Series(2),
                Sky = Series(3),
                SkyError = Series(4),
                X = Series(5),
                XError = Series(6),
                Y = Series(7),
                YError = Series(8),
                ReducedChiSquare = Series(9),
                Flags = new[] { FitFlags.PoorFit, FitFlags.None, FitFlags.Saturated, FitFlags.None },
            },
            Stars = [new("target", new(1.1, 0.2), 1000.3, 3.3), new("\u00c9toile 1", new(-2.5, 4), -12.5, double.NaN)],
            MedianImage = new[] { 1.1, 2.1, 3.1, 4.1, 5.1, double.NaN },
            ModelImage = new[] { 1.2, 2.2, 3.2, 4.2, 5.2, 6.2 },
            Diagnostics = new() { Saturated = true, Blended = true, Crowding = 0.9, NearestDistance = 2.2, NearestFluxRatio = 0.3, ImageMisfit = 0.04, NoiseBound = 1.9 },
            Neighbours = [new NeighbourCurve(1, Series(10), Series(11))],
        },
        StarCoordinates = [new(84.29, -80.47), new(84.4, -80.5)],
        Aperture = new(Series(900.1), Series(12), Series(13), new[] { false, true, true, false, false, false }, new[] { true, false, false, true, false, false }),
        Flat = new(Series(1.001), Series(14), Series(0.999)),
        Comparison = new("SPOC", "cadence", 1.05, 1.2, [new("pdcsap", Series(15), Series(16)), new("sap", Series(17), Series(18))]),
        Scatter =
        [
            new ScatterRow
            {
                Window = "all",
                Span = new(3999.1, 4001.1),
                Curve = "joint",
                Count = 3,
                Scale = 1.05,
                MedianFlux = 1050.1,
                ReducedStd = 2.1,
                DetrendedStd = 0.002,
                RobustPpm = 1900.1,
                HourPpm = 350.1,
                RatioToReference = 0.93,
            },
        ],
        Figures = new(1000.2, 2.3, 3.4, 2.5, 1.6),
        Warnings = [WarningCode.SkyLevel.Because("The sky is 6\u00d7 its usual level."), WarningCode.Blended.Because(new string('w', 300))],
    };

    public static TargetResult Full { get; } = Released with
    {
        Settings = Released.Settings with
        {
            Aperture = Released.Settings.Aperture with { Mask = new("01/11") },
            Facts = Released.Settings.Facts with { FluxScale = 5.2, OnCcd = new(1204.3, 803.8) },
        },
        TimeStar = Series(3999.1238),
        HasTimeStar = true,
        TimeCorrection = Series(19),
        Fit = Released.Fit with
        {
            TargetShares = new[] { 0.01, 0.5, 0.2, 0.02, 0.1, 0.05 },
            Stars = [.. Released.Fit.Stars.Select((star, i) => star with { Variable = true, Amplitude = 60.5 + i })],
            Diagnostics = Released.Fit.Diagnostics with { MeanFluxSource = MeanFluxSource.Catalog, CatalogMagnitude = 12.9, VariationOffset = 0.07 },
        },
        DifferenceImages =
        [
            new(new(3.3, 3999.2, 0.12), 4, new[] { 0.1, 5.1, 2.1, 0.2, 1.1, -0.5 })
            {
                Depth = 21.5,
                DepthError = 1.5,
                Signal = new(new(-2.4, 3.9), 0.12, new(84.41, -80.51), 5.1, 107.1, 1),
                StarDepths = [new(1, 20.5, 2.5)],
            },
        ],
        Corrected = new(Series(1000.7), Series(19), new(0.98, 0.91, 4.4)) { SlowError = Series(21) },
        Flat = Released.Flat with { CorrectedFlux = Series(1.002), CorrectedFluxError = Series(20) },
        Aperture = Released.Aperture with { Factors = new(0.93, 0.84) },
        Comparison = Released.Comparison! with { FluxRatio = 0.96, DepthRatio = 1.04 },
        Scatter = [Released.Scatter[0] with { Dilution = 1.01, Cdpp = new(480.1, 340.1, 250.1) }],
    };

    /// <summary>Every value inside an object, as "path = value" lines.</summary>
    public static IEnumerable<string> Flatten(object? value, string path = "") => value switch
    {
        null or string or Enum or bool or int or long or double => [FormattableString.Invariant($"{path} = {value}")],
        IEnumerable items => items.Cast<object>().SelectMany((item, i) => Flatten(item, $"{path}[{i}]")).DefaultIfEmpty($"{path} = "),
        _ when value.GetType().GetMethod("ToArray") is { } toArray => Flatten(toArray.Invoke(value, null), path),
        _ => value.GetType().GetProperties().Where(property => property.CanWrite).SelectMany(property => Flatten(property.GetValue(value), $"{path}.{property.Name}")),
    };

    // A whole start gives values that single precision holds exactly; any other needs double.
    private static double[] Series(double start) => [start, double.NaN, start + 0.5, -start];
}
