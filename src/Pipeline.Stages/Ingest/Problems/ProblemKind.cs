namespace Pipeline.Stages.Ingest.Problems;

/// <summary>Why an input was refused.</summary>
internal enum ProblemKind
{
    /// <summary>It does not exist or cannot be opened.</summary>
    Unreadable,

    /// <summary>It ends before its declared size.</summary>
    Truncated,

    /// <summary>It is not a FITS file.</summary>
    NotFits,

    /// <summary>It is valid, but is another product, star or sector than the one wanted.</summary>
    WrongProduct,

    /// <summary>Its bytes do not match its own checksum.</summary>
    FailedChecksum,

    /// <summary>It breaks its format's rules or a size limit, or is ambiguous.</summary>
    Malformed,

    /// <summary>It lacks a fact that an option can supply.</summary>
    MissingFact,

    /// <summary>No PRF templates cover it.</summary>
    MissingPrf,

    /// <summary>It has too few usable pixels or cadences.</summary>
    Unmeasurable,

    /// <summary>The archive does not have it, or cannot be reached.</summary>
    Unavailable,
}
