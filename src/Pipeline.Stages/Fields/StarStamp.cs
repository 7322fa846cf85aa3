using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Fields;

/// <summary>Cuts out of a field the pixel file that one of its stars would have had to itself.</summary>
internal static class StarStamp
{
    public static PixelFile Cut(PixelFile file, FieldStar star, StampWindow window)
    {
        var bits = new int[file.ApertureBits.IsEmpty ? 0 : window.Shape.PixelCount];
        if (bits.Length > 0)
        {
            window.Cut(file.ApertureBits.Span, bits);
        }

        var times = Times(file, star.Star.Position);
        return file with
        {
            Identity = file.Identity with { Tic = star.Star.Tic, Position = star.Star.Position, TessMagnitude = star.Star.TessMagnitude },
            TimeStar = times,
            HasTimeStar = times is not null,
            Cube = window.Cut(file.Cube),
            Target = window.FromStamp(star.Place),
            Origin = file.Origin?.Plus(new(window.Left, window.Top)),
            Projection = new WindowProjection(file.Projection!, window),
            ApertureBits = bits,
            MissionSky = file.MissionSky is { } sky ? window.Cut(sky) : null,
            Memory = null,
        };
    }

    private static double[]? Times(PixelFile file, SkyPosition star) =>
        file.HasTimeStar && file.Identity.Position is { } other ? StarTimes.FromDirection(file.TimeStar.Span, other, star) : null;

    private sealed record WindowProjection(IStampProjection Whole, StampWindow Window) : IStampProjection
    {
        public StampPosition ToStamp(SkyPosition sky) => Window.FromStamp(Whole.ToStamp(sky));

        public SkyPosition ToSky(StampPosition position) => Whole.ToSky(Window.ToStamp(position));
    }
}
