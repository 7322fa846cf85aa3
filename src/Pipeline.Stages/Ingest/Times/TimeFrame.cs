namespace Pipeline.Stages.Ingest.Times;

/// <summary>What light travel time a TIME column allows for. Its scale is TDB in every case.</summary>
internal enum TimeFrame
{
    /// <summary>Barycentric for the target's own direction, as in SPOC's files.</summary>
    Target,

    /// <summary>Barycentric for the centre of the CCD, as in TESScut's: up to 75 s from the target's.</summary>
    CcdCentre,

    /// <summary>None, as in TICA's: up to 8.5 minutes from the target's.</summary>
    Spacecraft,
}
