using Photometry.Core.Geometry;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using static System.FormattableString;

namespace Pipeline.Stages.Reports.Summaries;

/// <summary>A neighbour that varies, as summary.csv, the terminal and the page describe it.</summary>
/// <param name="Name">Its catalogue name, or "neighbour N".</param>
/// <param name="Position">On the stamp.</param>
/// <param name="Sky">Null without a WCS.</param>
/// <param name="Distance">From the target, in pixels.</param>
/// <param name="Arcseconds">The same on the sky.</param>
/// <param name="Amplitude">From its lowest flux to its highest, e-/s; NaN if unknown.</param>
/// <param name="AmplitudeRatio">That over the target's mean flux; NaN unless that is above zero.</param>
internal sealed record VariableNeighbour(string Name, StampPosition Position, SkyPosition? Sky, double Distance, double Arcseconds, double Amplitude, double AmplitudeRatio)
{
    /// <summary>The nearest to the target first.</summary>
    public static List<VariableNeighbour> Of(TargetResult result)
    {
        var stars = result.Fit.Stars;
        var found = new List<VariableNeighbour>();
        for (var i = 1; i < stars.Count; i++)
        {
            if (stars[i] is { Variable: true } star)
            {
                var distance = star.Position.DistanceTo(stars[0].Position);
                var ratio = stars[0].Flux > 0 ? star.Amplitude / stars[0].Flux : double.NaN;
                found.Add(new(star.Name, star.Position, SkyOf(i), distance, SkyOffset.Arcseconds(distance, SkyOf(0), SkyOf(i)), star.Amplitude, ratio));
            }
        }

        found.Sort((one, other) => one.Distance.CompareTo(other.Distance));
        return found;

        SkyPosition? SkyOf(int star) => star < result.StarCoordinates.Count ? result.StarCoordinates[star] : null;
    }

    public string Claim() => $"A neighbour varies: {Name}.";

    public string Evidence()
    {
        var share = double.IsFinite(AmplitudeRatio) ? $", {Digits(100 * AmplitudeRatio)}% of the target's mean flux" : "";
        var size = Amplitude > 0 ? $", and its uncorrected flux has a range of {Digits(Amplitude)} e-/s{share}" : "";
        return Invariant($"It lies {Distance:F2} pixels ({Arcseconds:F0} arcsec) from the target, at {SignalWords.Place(Position, Sky)}{size}.");
    }

    public string Statement() => $"{Claim()} {Evidence()}";

    private static string Digits(double value) => Markup.Readable.Number(value, 2);
}
