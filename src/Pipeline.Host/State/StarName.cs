namespace Pipeline.Host.State;

/// <summary>A star's name in an output folder, and the files of its joined light curve, as paths from that folder with forward slashes.</summary>
/// <param name="Stem">Made of a catalogue number or a position, so never of a user's text.</param>
/// <param name="Folder">For a star that has a result from a cube, its <see cref="StarFolder"/>; else null.</param>
internal sealed record StarName(string Stem, string? Folder = null)
{
    public const string CurveSuffix = "_jointphot_joined.fits";

    public string Fits => $"{OutputFolder.JoinedName}/{this}{CurveSuffix}";

    public string Csv => Path.ChangeExtension(Fits, ".csv");

    public string Parquet => Path.ChangeExtension(Fits, ".parquet");

    public string Page => $"{OutputFolder.ReportsName}/{OutputFolder.JoinedName}/{this}.html";

    /// <summary>Every file that a star can have.</summary>
    public string[] Files => [Fits, Csv, Parquet, Page];

    /// <summary>Reads what <see cref="ToString"/> gives. Whatever the text, the files lie within the folder of joined light curves.</summary>
    public static StarName Parse(string text) => new(Path.GetFileName(text), StarFolder.In(Path.GetDirectoryName(text)));

    public override string ToString() => Folder is null ? Stem : $"{Folder}/{Stem}";
}
