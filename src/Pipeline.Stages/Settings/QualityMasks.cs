using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Settings;

/// <summary>The named values of --quality. They are lightkurve's, from its version 2.5.1.</summary>
internal static class QualityMasks
{
    /// <summary>Pointing events, Argabrightening, momentum dumps, manual exclusion, impulsive outliers and bad calibration.</summary>
    public const int Default = 17087;

    /// <summary>The default, and cosmic rays and stray light.</summary>
    public const int Hard = 24319;

    /// <summary>All sixteen bits that the mission defines.</summary>
    public const int Hardest = 65535;

    /// <summary>The mask for none, default, hard, hardest or a whole number from 0 up; null for any other text.</summary>
    public static int? Parse(string text) => text.Trim().ToUpperInvariant() switch
    {
        "NONE" => 0,
        "DEFAULT" => Default,
        "HARD" => Hard,
        "HARDEST" => Hardest,
        var digits => PlainNumber.Digits(digits) is <= int.MaxValue and var mask ? (int)mask : null,
    };
}
