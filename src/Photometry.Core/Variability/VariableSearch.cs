using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Geometry;

namespace Photometry.Core.Variability;

/// <summary>A point source that varies.</summary>
/// <param name="Position">Where its variation is centred.</param>
/// <param name="Contrast">Its variance over the noise's, as <see cref="ContrastMap"/> has it.</param>
internal sealed record VariableSource(StampPosition Position, double Contrast)
{
    /// <summary>The radius, in pixels, within which the source surely lies: its noise, and a floor for the PRF's and the WCS's errors.</summary>
    public double Tolerance => 0.2 + (0.7 / Math.Sqrt(Contrast));
}

/// <summary>What varies in a stamp.</summary>
/// <param name="Neighbours">The sources apart from the target, the highest contrast first.</param>
/// <param name="AtTarget">The source that is too near the target to have a curve of its own, usually the target itself; null if none varies there.</param>
internal sealed record VariableSources(IReadOnlyList<VariableSource> Neighbours, VariableSource? AtTarget);

/// <summary>Finds point sources by their variation, however faint they are in the stacked image.</summary>
internal static class VariableSearch
{
    // Refinements in one band. Each costs some twenty renderings of the PRF.
    private const int MaxTrials = 12;

    /// <summary>Searches two bands: changes within about eight frames, and all slower ones.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="binned">Their bins, if there are enough.</param>
    /// <param name="fit">The scene of their stacked image.</param>
    public static VariableSources Run(FrameSeries series, BinnedFrames? binned, SceneFit fit)
    {
        while (series.Count > SearchConstants.MostFrames && binned?.Coarser is not null)
        {
            series = binned.Bins!;
            binned = binned.Coarser;
        }

        var instrument = new SceneTemplates(fit, followPointing: true).InstrumentTemplates();
        var covariance = new PixelCovariance(fit.Image);
        var found = new List<VariableSource>();
        if (covariance.TryMeasure(series, binned))
        {
            var leastContrast = binned is null ? SearchConstants.LeastSlowContrast : SearchConstants.LeastContrast;
            found.AddRange(SearchBand(new(fit, covariance), fit, instrument, leastContrast));
        }

        if (binned?.Bins is { } bins && covariance.TryMeasure(bins, null))
        {
            found.AddRange(SearchBand(new(fit, covariance), fit, instrument, SearchConstants.LeastSlowContrast));
        }

        // A source that both bands show is placed by the one that shows it better.
        var target = fit.Scene.Target.Position;
        var sources = new List<VariableSource>();
        found.Sort((a, b) => b.Contrast.CompareTo(a.Contrast));
        foreach (var source in found)
        {
            if (IsApart(source.Position, sources))
            {
                sources.Add(source);
            }
        }

        var neighbours = sources.Where(source => source.Position.DistanceTo(target) >= SearchConstants.LeastSeparation);
        return new([.. neighbours], sources.Find(source => source.Position.DistanceTo(target) < SearchConstants.LeastSeparation));
    }

    private static List<VariableSource> SearchBand(ContrastMap map, SceneFit fit, RowMatrix instrument, double leastContrast)
    {
        const int SkyTerms = Term.ShiftX - Term.Sky;
        for (var row = 0; row < SkyTerms; row++)
        {
            map.AccountFor(instrument[row]);
        }

        // A shift looks like a star beside the target, so the target's own variation is placed before the shifts are taken out.
        var found = new List<VariableSource>();
        var target = fit.Scene.Target.Position;
        var own = map.Refine(target);
        if (own.Contrast > leastContrast && own.Position.DistanceTo(target) < SearchConstants.LeastSeparation)
        {
            found.Add(own);
            map.AccountFor(own);
        }

        for (var row = SkyTerms; row < instrument.Rows; row++)
        {
            map.AccountFor(instrument[row]);
        }

        var tried = new List<StampPosition>();
        while (tried.Count < MaxTrials)
        {
            var peaks = map.Peaks();
            peaks.RemoveAll(peak => tried.Exists(other => other.DistanceTo(peak) < SearchConstants.LeastSeparation));
            if (peaks.Count == 0)
            {
                break;
            }

            tried.Add(peaks[0]);
            var source = map.Refine(peaks[0]);
            var apart = IsApart(source.Position, found) && source.Position.DistanceTo(target) >= SearchConstants.LeastSeparation;
            var outside = DistanceOutside(source.Position, fit.Image.Shape);
            var needed = leastContrast * (outside > 0.5 ? SearchConstants.OffStampFactor : 1);
            if (source.Contrast > needed && apart && outside <= SearchConstants.FurthestOffStamp)
            {
                found.Add(source);
                map.AccountFor(source);
            }
        }

        return found;
    }

    private static bool IsApart(StampPosition position, List<VariableSource> others) =>
        !others.Exists(other => other.Position.DistanceTo(position) < SearchConstants.LeastSeparation);

    /// <summary>In pixels, from the centres of the outermost.</summary>
    private static double DistanceOutside(StampPosition position, StampShape shape)
    {
        var offX = Math.Max(Math.Max(-position.X, position.X - (shape.Width - 1)), 0);
        var offY = Math.Max(Math.Max(-position.Y, position.Y - (shape.Height - 1)), 0);
        return double.Hypot(offX, offY);
    }
}
