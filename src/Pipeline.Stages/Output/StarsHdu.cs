using Photometry.Fits;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.Targets;
using static Pipeline.Stages.Output.StoredTable;

namespace Pipeline.Stages.Output;

/// <summary>The STARS table: the stars of the model, the target first. It has RA and DEC only if the input had a WCS.</summary>
internal static class StarsHdu
{
    public const string Name = "STARS";

    public static void Write(FitsWriter writer, IReadOnlyList<FittedStar> stars, IReadOnlyList<SkyPosition> coordinates)
    {
        int[] numbers = new int[stars.Count], variable = new int[stars.Count];
        var (ra, dec) = (new double[coordinates.Count], new double[coordinates.Count]);
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = i;
            variable[i] = stars[i].Variable ? 1 : 0;
        }

        for (var i = 0; i < ra.Length; i++)
        {
            (ra[i], dec[i]) = coordinates[i];
        }

        List<FitsColumnData> columns =
        [
            FitsColumnData.Integers("STAR", numbers),
            TextColumn("NAME", stars.Select(star => star.Name)),
            RealColumn("STAMP_X", stars, star => star.Position.X, "pixel"),
            RealColumn("STAMP_Y", stars, star => star.Position.Y, "pixel"),
            RealColumn("FLUX", stars, star => star.Flux, "e-/s"),
            RealColumn("FLUX_ERR", stars, star => star.FluxError, "e-/s"),
        ];
        if (coordinates.Count > 0)
        {
            columns.AddRange(FitsColumnData.Doubles("RA", ra, "deg"), FitsColumnData.Doubles("DEC", dec, "deg"));
        }

        columns.Add(FitsColumnData.Integers("VARIABLE", variable));
        columns.Add(RealColumn("AMPLITUDE", stars, star => star.Amplitude, "e-/s"));
        writer.WriteTable(StoredCards.Named(Name), columns);
    }

    public static FittedStar[] ReadStars(StoredTable table)
    {
        var x = table.Reals("STAMP_X");
        var y = table.Reals("STAMP_Y");
        var flux = table.Reals("FLUX");
        var error = table.Reals("FLUX_ERR");
        var variable = table.Has("VARIABLE") ? table.Integers("VARIABLE") : null;
        var amplitude = table.Has("AMPLITUDE") ? table.Reals("AMPLITUDE") : null;
        return [.. table.Strings("NAME").Select((name, i) => new FittedStar(name, new(x[i], y[i]), flux[i], error[i])
        {
            Variable = variable?[i] > 0,
            Amplitude = amplitude?[i] ?? double.NaN,
        })];
    }

    public static SkyPosition[] ReadCoordinates(StoredTable table) =>
        table.Has("RA") ? [.. table.Reals("RA").Zip(table.Reals("DEC"), (ra, dec) => new SkyPosition(ra, dec))] : [];
}
