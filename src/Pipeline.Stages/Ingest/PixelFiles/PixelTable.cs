using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Fits;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The rows of a pixel file, decoded in one pass, a cacheful at a time. It owns the cubes' pooled memory.</summary>
internal sealed class PixelTable(PixelColumns columns, bool keepSky) : IDisposable
{
    private readonly PooledFloats rates = new();
    private readonly PooledFloats skies = new();
    private double[] time = [];
    private double[] timeCorrection = [];
    private int[] cadenceNumber = [];
    private int[] quality = [];

    public double[] Time => time;

    /// <summary>Empty if the file has no TIMECORR.</summary>
    public double[] TimeCorrection => timeCorrection;

    public int[] CadenceNumber => cadenceNumber;

    public int[] Quality => quality;

    public PixelCube Cube => CubeOf(rates);

    public PixelCube? MissionSky => keepSky && columns.Sky is not null ? CubeOf(skies) : null;

    /// <summary>A few rows' cells that serve to check the header; there is at least one.</summary>
    public IReadOnlyList<RowNote> Notes { get; private set; } = [];

    /// <summary>Whether FLUX_BKG was added to any frame of the cube.</summary>
    public bool SkyAdded { get; private set; }

    private StampShape Shape => columns.Shape;

    /// <param name="reader">It stands on the table.</param>
    /// <param name="subtracted">Whether FLUX_BKG was subtracted from FLUX; null if the header does not say.</param>
    /// <returns>A warning if the sky is missing, or was assumed.</returns>
    public Warning? Read(FitsReader reader, bool? subtracted)
    {
        var notes = new RowNotes(columns, reader.Table!.RowCount);
        var restorer = subtracted == false ? null : new SkyRestorer();
        var pixels = Shape.PixelCount;
        while (reader.ReadRows(out var rows))
        {
            if (rows.First + rows.Count > time.Length)
            {
                Reserve(reader.RowCapacity, rows.First);
            }

            notes.Take(rows);
            rows.Read(columns.Time, time.AsSpan(rows.First));
            if (columns.TimeCorrection is not null)
            {
                rows.Read(columns.TimeCorrection, timeCorrection.AsSpan(rows.First));
            }

            ReadOptional(rows, columns.CadenceNumber, cadenceNumber);
            ReadOptional(rows, columns.Quality, quality);
            var frames = rates.Values.AsSpan(rows.First * pixels, rows.Count * pixels);
            rows.Read(columns.Flux, frames);
            if (columns.Sky is not null && (keepSky || restorer is not null))
            {
                skies.Reserve(frames.Length, 0);
                var sky = skies.Values.AsSpan(keepSky ? rows.First * pixels : 0, frames.Length);
                rows.Read(columns.Sky, sky);
                restorer?.Restore(frames, sky, pixels);
            }

            SkyRestorer.MarkMissing(frames);
        }

        Notes = notes.All;
        SkyAdded = restorer?.Added == true;
        if (subtracted is null && restorer!.Added)
        {
            return WarningCode.SkyLevel.Because("The header has no BACKAPP; FLUX_BKG was assumed to have been subtracted from FLUX, and was added back.");
        }

        if (subtracted == true && (!restorer!.Added || restorer.FramesWithoutSky > 0))
        {
            var where = restorer.Added ? $"{restorer.FramesWithoutSky} of the cadences" : "any cadence";
            return WarningCode.SkyLevel.Because($"The sky was subtracted (BACKAPP), but FLUX_BKG does not give it for {where}; there the fitted sky and the errors are too low.");
        }

        return null;
    }

    /// <summary>Takes both cubes to e-/s.</summary>
    public void Multiply(double scale)
    {
        if (scale != 1)
        {
            rates.Multiply(time.Length * Shape.PixelCount, (float)scale);
            skies.Multiply(MissionSky?.Rates.Length ?? 0, (float)scale);
            SkyRestorer.MarkMissing(rates.Values.AsSpan(0, time.Length * Shape.PixelCount));
        }
    }

    public void Dispose()
    {
        rates.Dispose();
        skies.Dispose();
    }

    private static void ReadOptional(FitsRows rows, FitsColumn? column, int[] values)
    {
        if (column is not null)
        {
            rows.Read(column, values.AsSpan(rows.First));
        }
    }

    private void Reserve(int rows, int used)
    {
        Array.Resize(ref time, rows);
        Array.Resize(ref timeCorrection, columns.TimeCorrection is null ? 0 : rows);
        Array.Resize(ref cadenceNumber, rows);
        Array.Resize(ref quality, rows);
        rates.Reserve(rows * Shape.PixelCount, used * Shape.PixelCount);
        if (keepSky && columns.Sky is not null)
        {
            skies.Reserve(rows * Shape.PixelCount, used * Shape.PixelCount);
        }
    }

    private PixelCube CubeOf(PooledFloats values) => values.AsCube(Shape, time.Length);
}
