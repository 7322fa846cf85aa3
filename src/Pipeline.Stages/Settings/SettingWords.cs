namespace Pipeline.Stages.Settings;

/// <summary>What each choice is called in flags, config files and outputs, in the order of its enum. None is ever renamed.</summary>
internal static class SettingWords
{
    public static readonly string[] Models = ["scene", "isolated"];
    public static readonly string[] Estimators = ["ml", "swls"];
    public static readonly string[] Positions = ["fit", "header"];
    public static readonly string[] Prfs = ["mission", "gaussian"];
    public static readonly string[] Apertures = ["auto", "spoc", "snr", "radius", "mask"];
    public static readonly string[] Annuli = ["auto", "spoc", "radii"];
    public static readonly string[] Detrenders = ["biweight", "savgol", "none"];
}
