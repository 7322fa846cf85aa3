using Photometry.Core.Geometry;

namespace Photometry.Core.Fields;

/// <summary>Changes which stars a field has between two rounds of its fit. The listed stars stay, and keep their indices.</summary>
internal static class SourceRevision
{
    // In pixels. A discrepancy shows this far away too, so only the strongest is acted on in one round.
    private const double Influence = 2.5;

    // In pixels. Nearer to a brighter star, new light is that star's own.
    private const double LeastSeparation = 0.9;

    // Standard deviations. It is below that for adding a star, so that none comes and goes by turns.
    private const double LeastKept = 2;

    /// <summary>The discrepancies that are the strongest in their neighbourhood.</summary>
    public static List<Discrepancy> Strongest(StampShape field, List<Discrepancy> found)
    {
        var grid = new SourceGrid(field, found.ConvertAll(one => new FieldSource(one.Position, one.Significance)));
        return [.. found.Where((one, i) => !grid.Near(one.Position, Influence).Exists(other => IsStronger(other, i)))];

        bool IsStronger(int one, int other) => Outranks(found[one].Significance, one, found[other].Significance, other);
    }

    /// <summary>
    /// The stars with their magnitudes judged anew. One wrong row makes its neighbours' look wrong too, and a star's two rows each other,
    /// so within a neighbourhood only the surest verdict is changed.
    /// </summary>
    public static FieldSource[] Judged(SourceGrid sources, FieldCalibration calibration)
    {
        var odds = Array.ConvertAll([.. sources.All], star => star.LogOddsOfWrong(calibration));
        return [.. sources.All.Select((star, i) => Changes(i) && sources.Near(star.Position, Influence).Exists(other => IsSurer(other, i))
            ? star
            : star with { Doubt = 1 / (1 + Math.Exp(-odds[i])) })];

        bool Changes(int index) => (odds[index] > 0) != (sources[index].Doubt > 0.5);

        bool IsSurer(int one, int other) => Changes(one) && Outranks(Math.Abs(odds[one]), one, Math.Abs(odds[other]), other);
    }

    /// <summary>Whether some light is a new star's, and not an error in the shape of a brighter one.</summary>
    public static bool IsNew(SourceGrid sources, Discrepancy light) =>
        !sources.Near(light.Position, LeastSeparation).Exists(other => (sources[other].NominalFlux ?? sources[other].Flux) > light.Flux);

    /// <summary>The stars without those that were found in the pixels and have proved needless, or to be listed ones.</summary>
    public static List<FieldSource> Kept(SourceGrid sources)
    {
        var revised = new List<FieldSource>();
        for (var i = 0; i < sources.All.Count; i++)
        {
            if (sources[i].Listed is not null)
            {
                revised.Add(sources[i]);
            }
            else if (SameListed(sources, i) is { } listed)
            {
                revised[listed] = revised[listed] with { NominalFlux = null, Flux = revised[listed].Flux + sources[i].Flux };
            }
            else if (!IsNeedless(sources, i))
            {
                revised.Add(sources[i]);
            }
        }

        return revised;
    }

    private static bool Outranks(double value, int index, double otherValue, int otherIndex) =>
        value > otherValue || (value == otherValue && index < otherIndex);

    /// <summary>The brightest listed star at the place of one that was found, if there is any.</summary>
    private static int? SameListed(SourceGrid sources, int found)
    {
        int? same = null;
        foreach (var other in sources.Near(sources[found].Position, FieldConstants.SameStar))
        {
            same = sources[other].Listed is not null && (same is null || sources[other].Flux > sources[same.Value].Flux) ? other : same;
        }

        return same;
    }

    /// <summary>Two stars that stand for one are each needless while the other is there, so only the fainter goes.</summary>
    private static bool IsNeedless(SourceGrid sources, int found)
    {
        return IsFaint(found)
            && !sources.Near(sources[found].Position, 1).Exists(other => IsFaint(other) && Outranks(sources[found].Flux, found, sources[other].Flux, other));

        bool IsFaint(int index) => sources[index].Listed is null && !(sources[index].PixelFlux > LeastKept * sources[index].PixelError);
    }
}
