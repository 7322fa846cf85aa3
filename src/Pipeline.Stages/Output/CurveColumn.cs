using System.Runtime.InteropServices;
using Photometry.Fits;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages.Output;

/// <summary>How a column is stored.</summary>
internal enum ColumnType
{
    Float64,
    Float32,
    Int32,
}

/// <summary>A column of the light curve, the same in every format. It has either reals or integers.</summary>
internal sealed record CurveColumn(string Name, string Unit, ColumnType Type, ReadOnlyMemory<double> Reals, ReadOnlyMemory<int> Integers)
{
    private const string Rate = "e-/s";

    /// <summary>How FITS spells a pure number. lightkurve cannot bin a column that has no unit and a whole bin of NaN.</summary>
    public const string Dimensionless = "10**0";

    public const string SlowErrorName = "CORR_FLUX_SLOW_ERR";

    private string RealUnit => Unit.Length > 0 ? Unit : Dimensionless;

    /// <summary>Times and our fluxes keep every bit. The rest are known to far less than single precision's 7 digits.</summary>
    public static List<CurveColumn> Of(TargetResult result)
    {
        var curve = result.Fit.Curve;
        var aperture = result.Aperture;
        var flat = result.Flat;
        List<CurveColumn> columns =
        [
            Time(result),
            Whole("CADENCENO", result.CadenceNumber),
            Whole("QUALITY", result.Quality),
            Wide("FLUX", curve.Flux, Rate),
            Narrow("FLUX_ERR", curve.FluxError, Rate),
            Narrow("BKG", curve.Sky, Rate),
            Narrow("BKG_ERR", curve.SkyError, Rate),
            Wide("AP_FLUX", aperture.Flux, Rate),
            Narrow("AP_FLUX_ERR", aperture.FluxError, Rate),
            Narrow("AP_BKG", aperture.Sky, Rate),
            Wide("FLAT_FLUX", flat.Flux),
            Narrow("FLAT_FLUX_ERR", flat.FluxError),
            Wide("AP_FLAT_FLUX", flat.ApertureFlux),
            Whole("FIT_FLAGS", MemoryMarshal.Cast<FitFlags, int>(result.Flags.Span).ToArray()),
            Narrow("STAMP_X", curve.X, "pixel"),
            Narrow("STAMP_X_ERR", curve.XError, "pixel"),
            Narrow("STAMP_Y", curve.Y, "pixel"),
            Narrow("STAMP_Y_ERR", curve.YError, "pixel"),
            Narrow("REDUCED_CHI2", curve.ReducedChiSquare),
        ];

        // SPOC's SAP is in e-/s and QLP's is not. With those units, lightkurve could not stitch a sector of each.
        foreach (var series in result.Comparison?.Series ?? [])
        {
            var (flux, flatFlux) = ReferenceNames(series.Name);
            columns.AddRange(Narrow(flux, series.Flux), Narrow(flatFlux, series.FlatFlux));
        }

        columns.Add(Wide("TIME_STAR", result.HasTimeStar ? result.TimeStar : Unknown(result), "d"));
        columns.Add(Narrow("TIMECORR", result.TimeCorrection.IsEmpty ? Unknown(result) : result.TimeCorrection, "d"));
        if (result.Corrected is { } corrected)
        {
            columns.AddRange(
                Wide("CORR_FLUX", corrected.Flux, Rate),
                Narrow("CORR_FLUX_ERR", corrected.FluxError, Rate),
                Wide("CORR_FLAT_FLUX", flat.CorrectedFlux),
                Narrow("CORR_FLAT_FLUX_ERR", flat.CorrectedFluxError),
                Narrow(SlowErrorName, corrected.SlowError.IsEmpty ? Unknown(result) : corrected.SlowError, Rate));
        }

        return columns;
    }

    /// <summary>TIME, then the flux and error of each neighbour whose curve was kept.</summary>
    public static List<CurveColumn> OfNeighbours(TargetResult result)
    {
        List<CurveColumn> columns = [Time(result)];
        foreach (var neighbour in result.Fit.Neighbours)
        {
            var (flux, error) = NeighbourNames(neighbour.Star);
            columns.AddRange(Narrow(flux, neighbour.Flux, Rate), Narrow(error, neighbour.FluxError, Rate));
        }

        return columns;
    }

    public static (string Flux, string FlatFlux) ReferenceNames(string series) =>
        ($"REF_{series.ToUpperInvariant()}_FLUX", $"REF_{series.ToUpperInvariant()}_FLAT_FLUX");

    public static (string Flux, string Error) NeighbourNames(int star) => ($"FLUX_{star}", $"FLUX_ERR_{star}");

    public FitsColumnData ToFits() => Type switch
    {
        ColumnType.Float64 => FitsColumnData.Doubles(Name, Reals, RealUnit),
        ColumnType.Float32 => FitsColumnData.RoundedToSingles(Name, Reals, RealUnit),
        _ => FitsColumnData.Integers(Name, Integers, Unit),
    };

    private static CurveColumn Time(TargetResult result) => Wide("TIME", result.Time, "d");

    private static double[] Unknown(TargetResult result)
    {
        var series = new double[result.Time.Length];
        Array.Fill(series, double.NaN);
        return series;
    }

    private static CurveColumn Wide(string name, ReadOnlyMemory<double> values, string unit = "") => new(name, unit, ColumnType.Float64, values, default);

    private static CurveColumn Narrow(string name, ReadOnlyMemory<double> values, string unit = "") => new(name, unit, ColumnType.Float32, values, default);

    private static CurveColumn Whole(string name, ReadOnlyMemory<int> values) => new(name, "", ColumnType.Int32, default, values);
}
