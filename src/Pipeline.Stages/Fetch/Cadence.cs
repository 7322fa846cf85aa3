namespace Pipeline.Stages.Fetch;

/// <summary>Which of the mission's series of pixel files.</summary>
internal enum Cadence
{
    /// <summary>SPOC's two-minute targets.</summary>
    TwoMinute,

    /// <summary>SPOC's 20-second targets, from sector 27.</summary>
    TwentySecond,

    /// <summary>TESS-SPOC's targets, cut from the full frames.</summary>
    FullFrame,
}

/// <summary>What each <see cref="Cadence"/> is called.</summary>
internal static class CadenceWords
{
    /// <summary>As typed after --cadence.</summary>
    public static string Word(this Cadence cadence) => cadence switch { Cadence.TwoMinute => "2min", Cadence.TwentySecond => "20s", _ => "ffi" };
}
