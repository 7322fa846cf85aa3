using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Calibration;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>A pixel file as it was understood.</summary>
/// <param name="File">The file.</param>
/// <param name="SkySubtracted">Whether FLUX_BKG had been subtracted, if the pixels show that it was read the wrong way; else null.</param>
internal sealed record Interpretation(PixelFile File, bool? SkySubtracted);

/// <summary>
/// Makes a <see cref="PixelFile"/> of what was read. People edit these files and leave cards behind, so each fact is held against
/// the other cards and the pixels. Where they settle it, it is put right; either way a warning names the cause and the remedy.
/// </summary>
internal sealed class PixelFileInterpreter(string path, ProductHeaders headers, PixelColumns columns, PixelTable table, SuppliedFacts facts)
{
    // Electrons for each count. The mission's outputs lie between 5.1 and 5.3.
    private const double UsualGain = 5.2;

    private readonly List<Warning> warnings = [];

    public Interpretation Interpret(ApertureImage aperture, CcdLocator? locator)
    {
        var isTica = headers.Mentions("FFI_TYPE", "TICA") || table.Notes[0].FullFrame.StartsWith("hlsp_tica", StringComparison.Ordinal);
        var product = isTica || headers.IsCutout ? PixelProduct.Cutout : PixelProduct.Spoc;
        var identity = Identify();
        var dated = warnings.Collect(TimeAxis.Normalise(table.Time, columns.Time.Unit, headers));
        var frames = new FrameSample(table);
        warnings.Collect(FixedSceneCheck.Check(table.Cube, frames.FewRows));

        var geometry = warnings.Collect(StampGeometry.Of(headers.Extension, columns.Flux, aperture, identity.Position, frames.Image));
        var placement = warnings.Collect(TargetPlacement.Find(path, columns.Shape, product, identity.Position, geometry.Wcs, facts.Target));
        var origin = warnings.Collect(StampOrigin.Find(geometry.Origin, placement, identity, facts.OnCcd, headers.IsSimulated ? null : locator));
        var output = origin?.Plus(placement.Target).Output ?? aperture.OutputAt(PixelAt(placement.Target));
        if (!headers.IsSimulated)
        {
            warnings.Collect((geometry with { Wcs = placement.Projection }).CheckPixelGrid());
        }

        warnings.AddRange(PlacementCheck.Warnings(headers, aperture, columns.Shape, placement, origin, placedByUser: facts.Target is not null));

        var stated = warnings.Collect(ExposureCards.Read(path, headers, table.Time, output, isTica, facts));
        var scatter = frames.Scatter(origin, stated.CadenceDays);
        var scale = facts.FluxScale ?? warnings.Collect(new FluxScale(scatter, Gain(output), stated.Noise, stated.ByTimeStep.Noise)
            .Find(columns.Flux.Unit, isTica ? FluxUnit.Electrons : FluxUnit.Rate));
        var exposure = warnings.Collect(stated.Reconcile(scatter, scale, facts));
        var skySubtracted = SkyCheck.Overrule(table, scatter, scale, exposure.Noise);
        warnings.Collect(NoiseCheck.Check(scatter, scale, exposure.Noise, exposure.ReadNoise, realSky: !headers.IsSimulated));

        table.Multiply(scale);

        var times = new FileTimes(table, placement, origin);
        var frame = dated ? warnings.Collect(times.Frame(headers, isTica, exposure.CadenceDays))
            : product == PixelProduct.Cutout ? TimeFrame.CcdCentre : TimeFrame.Target;
        var starTimes = dated ? warnings.Collect(times.Star(frame)) : null;
        var star = placement.OffsetFromHeader > TargetPlacement.SameStar ? identity with { Tic = null, TessMagnitude = null } : identity;
        var file = new PixelFile
        {
            Path = path,
            Product = product,
            Simulated = headers.IsSimulated,
            Identity = star with { Position = placement.Position },
            Time = table.Time,
            TimeFrame = frame,
            TimeStar = starTimes,
            HasTimeStar = starTimes is not null,
            TimeCorrection = table.TimeCorrection,
            CadenceNumber = table.CadenceNumber,
            Quality = table.Quality,
            Cube = table.Cube,
            Noise = exposure.Noise,
            CadenceDays = exposure.CadenceDays,
            Target = placement.Target,
            OffsetFromHeader = placement.OffsetFromHeader,
            Origin = origin,
            Projection = placement.Projection,
            ApertureBits = aperture.Bits,
            MissionSky = table.MissionSky,
            Warnings = warnings,
            Memory = table,
        };
        return new(file, skySubtracted);
    }

    /// <summary>The header's sector and CCD, else the user's, else those in the full frames' names.</summary>
    private TargetIdentity Identify()
    {
        var names = table.Notes.Select(note => FullFrameName.Parse(note.FullFrame)).OfType<FullFrameName>().ToList();
        var stated = headers.Identity;
        var identity = stated with
        {
            Sector = stated.Sector ?? facts.Sector ?? names.FirstOrDefault()?.Sector,
            Detector = stated.Detector ?? facts.Detector ?? names.FirstOrDefault()?.Detector,
        };
        if (names.Find(name => name.Sector != identity.Sector || name.Detector != identity.Detector) is { } other)
        {
            warnings.Add(WarningCode.CcdPosition.Because($"The file was taken to be of {Describe(identity.Sector, identity.Detector)}, which chose the PRF, but FFI_FILE names frames of {Describe(other.Sector, other.Detector)}. "
                + "Correct SECTOR, CAMERA and CCD, or --sector, --camera and --ccd, and give each sector its own file."));
        }

        return identity;

        static string Describe(Sector? sector, Detector? detector) => $"sector {sector}, camera {detector?.Camera}, CCD {detector?.Ccd}";
    }

    private double Gain(int? output) => headers.Number($"GAIN{(char)('A' + (output ?? 0))}") is > 1 and < 20 and var gain ? gain : UsualGain;

    private int PixelAt(StampPosition place)
    {
        var (width, height) = columns.Shape;
        return (Math.Clamp((int)Math.Round(place.Y), 0, height - 1) * width) + Math.Clamp((int)Math.Round(place.X), 0, width - 1);
    }
}
