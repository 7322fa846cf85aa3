namespace Pipeline.Stages.Warnings;

/// <summary>A kind of warning. The names are part of the output format: never rename one. The manual lists them, in this order.</summary>
internal sealed record WarningCode
{
    private static readonly List<WarningCode> Defined = [];

    // The curve may not be the target's light.
    public static readonly WarningCode NotAFixedStar = Define("not_a_fixed_star");
    public static readonly WarningCode SignalOffTarget = Define("signal_off_target");
    public static readonly WarningCode MovingSource = Define("moving_source");
    public static readonly WarningCode TargetPosition = Define("target_position");
    public static readonly WarningCode StampEdited = Define("stamp_edited");
    public static readonly WarningCode Blended = Define("blended");

    // Its shape or its size may be wrong.
    public static readonly WarningCode CorrectionDoubtful = Define("correction_doubtful");
    public static readonly WarningCode FluxUnit = Define("flux_unit");
    public static readonly WarningCode PrfMismatch = Define("prf_mismatch");
    public static readonly WarningCode MagnitudeDisagrees = Define("magnitude_disagrees");
    public static readonly WarningCode MeanFluxUncertain = Define("mean_flux_uncertain");
    public static readonly WarningCode SaturationLoss = Define("saturation_loss");
    public static readonly WarningCode Saturated = Define("saturated");
    public static readonly WarningCode PoorFit = Define("poor_fit");
    public static readonly WarningCode LargeDrift = Define("large_drift");
    public static readonly WarningCode SectorsDiffer = Define("sectors_differ");
    public static readonly WarningCode CcdPosition = Define("ccd_position");

    // Its times or its errors may be wrong.
    public static readonly WarningCode TimeDoubtful = Define("time_doubtful");
    public static readonly WarningCode NoiseModel = Define("noise_model");
    public static readonly WarningCode SkyLevel = Define("sky_level");
    public static readonly WarningCode MaskDoubtful = Define("mask_doubtful");

    // Something is missing, or was put right.
    public static readonly WarningCode NotCorrected = Define("not_corrected");
    public static readonly WarningCode NoTrend = Define("no_trend");
    public static readonly WarningCode SectorLeftOut = Define("sector_left_out");
    public static readonly WarningCode NoCatalog = Define("no_catalog");
    public static readonly WarningCode PixelsLeftOut = Define("pixels_left_out");
    public static readonly WarningCode PixelStep = Define("pixel_step");
    public static readonly WarningCode TimeConverted = Define("time_converted");
    public static readonly WarningCode FileIncomplete = Define("file_incomplete");
    public static readonly WarningCode ChecksumStale = Define("checksum_stale");
    public static readonly WarningCode Reference = Define("reference");
    public static readonly WarningCode OptionUnused = Define("option_unused");

    /// <summary>Of a warning that was stored before warnings had codes.</summary>
    public static readonly WarningCode Uncoded = Define("uncoded");

    private WarningCode(string name, int rank) => (Name, Rank) = (name, rank);

    /// <summary>The gravest first.</summary>
    public static IReadOnlyList<WarningCode> All => Defined;

    public string Name { get; }

    /// <summary>0 for the gravest.</summary>
    public int Rank { get; }

    /// <summary>A stored code. One that this release does not know keeps its name.</summary>
    public static WarningCode Named(string name) => Defined.Find(code => code.Name == name) ?? new(name, Defined.Count);

    public Warning Because(string message) => new(this, message);

    public override string ToString() => Name;

    private static WarningCode Define(string name)
    {
        Defined.Add(new(name, Defined.Count));
        return Defined[^1];
    }
}
