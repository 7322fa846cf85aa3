using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Stages.Cadences;

/// <summary>Chooses the rows to fit.</summary>
internal static class CadenceSelector
{
    /// <summary>An excluded row is flagged with every reason that applies, and counted under the first of time, quality and pixels.</summary>
    public static CadenceSelection Select(PixelFile file, int qualityMask)
    {
        var time = file.Time.Span;
        var quality = file.Quality.Span;
        var flags = new FitFlags[time.Length];
        var rows = new int[time.Length];
        int used = 0, invalidTime = 0, masked = 0, empty = 0;
        for (var row = 0; row < flags.Length; row++)
        {
            flags[row] = (double.IsFinite(time[row]) ? FitFlags.None : FitFlags.InvalidTime)
                | ((quality[row] & qualityMask) == 0 ? FitFlags.None : FitFlags.QualityMasked)
                | (PixelCube.IsEmpty(file.Cube.Frame(row)) ? FitFlags.EmptyFrame : FitFlags.None);
            if (flags[row] == FitFlags.None)
            {
                rows[used++] = row;
            }
            else if (flags[row].HasFlag(FitFlags.InvalidTime))
            {
                invalidTime++;
            }
            else if (flags[row].HasFlag(FitFlags.QualityMasked))
            {
                masked++;
            }
            else
            {
                empty++;
            }
        }

        return new(rows.AsMemory(0, used), flags, new(used, invalidTime, masked, empty));
    }
}
