using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A stamp's world coordinate system.</summary>
internal interface IStampProjection
{
    StampPosition ToStamp(SkyPosition sky);

    SkyPosition ToSky(StampPosition position);
}
