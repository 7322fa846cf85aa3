using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Output;

/// <summary>The little of a light curve file that a field's page shows. It is read in half the time of the whole result, and is not verified.</summary>
/// <param name="Time">The TIME column.</param>
/// <param name="Flux">CORR_FLUX.</param>
/// <param name="Flags">FIT_FLAGS.</param>
/// <param name="Warnings">The WARNINGS table.</param>
internal sealed record CurveExtract(double[] Time, double[] Flux, FitFlags[] Flags, List<Warning> Warnings)
{
    /// <exception cref="Ingest.Problems.InputException">The file is damaged.</exception>
    public static CurveExtract Read(string path) => FitsOpener.Read(path, reader =>
    {
        var curve = Next("LIGHTCURVE");
        var flags = Array.ConvertAll(curve.Integers("FIT_FLAGS"), bits => (FitFlags)bits);
        return new CurveExtract(curve.Reals("TIME"), curve.Reals("CORR_FLUX"), flags, WarningsHdu.Read(Next(WarningsHdu.Name)));

        StoredTable Next(string name)
        {
            while (reader.MoveNext())
            {
                if (reader.Table is { } table && reader.Header.GetString("EXTNAME") == name)
                {
                    return new(table, reader.ReadAllRows());
                }
            }

            throw StoredCards.Lacks($"{name} table");
        }
    });
}
