using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Who made a pixel file.</summary>
internal enum PixelProduct
{
    /// <summary>A SPOC or TESS-SPOC target pixel file.</summary>
    Spoc,

    /// <summary>A cutout of SPOC's or TICA's full frames, as TESScut makes.</summary>
    Cutout,
}

/// <summary>What the stages need of a target pixel file. Every series has one entry for each row of the file.</summary>
internal sealed record PixelFile : IDisposable
{
    /// <summary>The path as the user gave it, for messages.</summary>
    public required string Path { get; init; }

    public required PixelProduct Product { get; init; }

    /// <summary>Whether its header says that a simulator made it.</summary>
    public bool Simulated { get; init; }

    public required TargetIdentity Identity { get; init; }

    /// <summary>BJD − 2457000, in days, bit for bit as stored.</summary>
    public required ReadOnlyMemory<double> Time { get; init; }

    /// <summary>The light travel time that <see cref="Time"/> allows for.</summary>
    public TimeFrame TimeFrame { get; init; }

    /// <summary>
    /// Barycentric time for the target's own direction, BJD − 2457000. It is <see cref="Time"/> where that is the target's
    /// already, and also, as the best there is, where <see cref="HasTimeStar"/> is false.
    /// </summary>
    public ReadOnlyMemory<double> TimeStar { get => field.IsEmpty ? Time : field; init; }

    /// <summary>False if the file lacks what the target's own times need.</summary>
    public bool HasTimeStar { get; init; } = true;

    /// <summary>The input's TIMECORR, in days; empty if it has none.</summary>
    public ReadOnlyMemory<double> TimeCorrection { get; init; }

    /// <summary>All zero in cutouts.</summary>
    public required ReadOnlyMemory<int> CadenceNumber { get; init; }

    public required ReadOnlyMemory<int> Quality { get; init; }

    /// <summary>FLUX with the mission's sky added back.</summary>
    public required PixelCube Cube { get; init; }

    public required DetectorNoise Noise { get; init; }

    /// <summary>The time from one cadence to the next, in days.</summary>
    public required double CadenceDays { get; init; }

    /// <summary>Where the file's WCS puts the target.</summary>
    public required StampPosition Target { get; init; }

    /// <summary>See <see cref="TargetPlacement.OffsetFromHeader"/>.</summary>
    public double OffsetFromHeader { get; init; }

    /// <summary>The CCD position of stamp pixel (0, 0); null where the file's is unusable.</summary>
    public CcdPosition? Origin { get; init; }

    /// <summary>Null where the file has no usable WCS.</summary>
    public IStampProjection? Projection { get; init; }

    /// <summary>The mission's APERTURE bits for each pixel; empty where the file has none that fit the stamp.</summary>
    public ReadOnlyMemory<int> ApertureBits { get; init; }

    /// <summary>FLUX_BKG alone; read only when aperture photometry is to use the mission's sky.</summary>
    public PixelCube? MissionSky { get; init; }

    /// <summary>What was odd about the file, and what was assumed.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The owner of the cubes' memory, where that is pooled.</summary>
    public IDisposable? Memory { get; init; }

    /// <summary>Gives the cubes' memory back for the next file. They must not be used afterwards; all else stays valid.</summary>
    public void Dispose() => Memory?.Dispose();
}
