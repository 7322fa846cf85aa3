namespace Pipeline.Host.State;

/// <summary>A star's name in an output folder, and the files of its joined light curve, as paths from that folder with forward slashes.</summary>
/// <param name="Stem">Made of a catalogue number or a position, so never of a user's text.</param>
internal sealed record StarName(string Stem)
{
    public const string CurveSuffix = "_jointphot_joined.fits";

    public string Fits => $"{OutputFolder.JoinedName}/{Stem}{CurveSuffix}";

    public string Csv => Path.ChangeExtension(Fits, ".csv");

    public string Parquet => Path.ChangeExtension(Fits, ".parquet");

    public string Page => $"{OutputFolder.ReportsName}/{OutputFolder.JoinedName}/{Stem}.html";

    /// <summary>Every file that a star can have.</summary>
    public string[] Files => [Fits, Csv, Parquet, Page];
}
