namespace Photometry.Fits;

/// <summary>What an HDU's CHECKSUM and DATASUM cards say of it. Many tools edit a file and leave them as they were.</summary>
public enum ChecksumState
{
    /// <summary>It has neither card.</summary>
    Absent,

    /// <summary>The cards that it has are right.</summary>
    Valid,

    /// <summary>The data are as they were summed, but the header is not.</summary>
    HeaderChanged,

    /// <summary>The data are not as they were summed, and nothing shows that the header changed.</summary>
    DataChanged,

    /// <summary>Neither the header nor the data are as they were summed.</summary>
    BothChanged,

    /// <summary>CHECKSUM is wrong, and there is no DATASUM to tell which part changed.</summary>
    EitherChanged,
}
