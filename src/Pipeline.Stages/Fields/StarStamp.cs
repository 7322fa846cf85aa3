using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fields;

/// <summary>Cuts out of a field the pixel file that one of its stars would have had to itself.</summary>
internal static class StarStamp
{
    // In pixels: how near the file's own target a star without a TIC number must be, to be that target.
    private const double SameStar = 0.25;

    /// <summary>Dispose the result when its cube is done with. The field's own is left as it is.</summary>
    public static PixelFile Cut(PixelFile file, FieldStar star, StampWindow window)
    {
        var isOwnTarget = file.Identity.Tic is { } tic && star.Star.Tic is not null ? tic == star.Star.Tic : star.Place.DistanceTo(file.Target) < SameStar;
        var bits = file.ApertureBits.IsEmpty ? [] : window.Cut(file.ApertureBits.Span);
        var times = Times(file, star.Star.Position);
        var frames = new WindowFrames(window, file.Cube);
        return file with
        {
            Identity = file.Identity with { Tic = star.Star.Tic, Position = star.Star.Position, TessMagnitude = star.Star.TessMagnitude },
            TimeStar = times,
            HasTimeStar = times is not null,
            Cube = frames.Cube,
            Target = window.FromStamp(star.Place),
            Origin = file.Origin?.Plus(new(window.Left, window.Top)),
            Projection = new WindowProjection(file.Projection!, window),

            // The mission's aperture, and any doubt of where the header puts its target, are that star's alone.
            ApertureBits = isOwnTarget ? bits : Array.ConvertAll(bits, pixel => pixel & ~ApertureBit.Star),
            Warnings = [.. file.Warnings.Where(warning => isOwnTarget || warning.Code != WarningCode.TargetPosition)],
            MissionSky = file.MissionSky is { } sky ? window.Cut(sky) : null,
            Memory = frames,
        };
    }

    /// <summary>The file's own barycentric times are moved from the direction of its target to the star's.</summary>
    private static double[]? Times(PixelFile file, SkyPosition star) =>
        file.HasTimeStar && file.Identity.Position is { } other ? StarTimes.FromDirection(file.TimeStar.Span, other, star) : null;

    private sealed record WindowProjection(IStampProjection Whole, StampWindow Window) : IStampProjection
    {
        public StampPosition ToStamp(SkyPosition sky) => Window.FromStamp(Whole.ToStamp(sky));

        public SkyPosition ToSky(StampPosition position) => Whole.ToSky(Window.ToStamp(position));
    }
}
