using Pipeline.Stages.Settings.Parsing;

namespace Pipeline.Host.Configuration;

/// <summary>How a setting's value is written.</summary>
internal enum SettingForm
{
    /// <summary>A word or a number.</summary>
    Single,

    /// <summary>A word, or a path; in a config file, one relative to that file.</summary>
    Path,

    /// <summary>Any number of values: an array in a config file, a repeated flag on the command line.</summary>
    List,

    /// <summary>True or false. A flag that starts with "--no-" sets it false.</summary>
    Switch,
}

/// <summary>One setting. Its key and its flag share one parser, so they cannot come to mean different things.</summary>
/// <param name="Key">Its name in the config file: "table.key".</param>
/// <param name="Apply">Returns the options with the setting changed to some text, or throws <see cref="FormatException"/>.</param>
internal sealed record Setting(string Key, Func<RunOptions, string, RunOptions> Apply)
{
    /// <summary>Stands between the items of a <see cref="SettingForm.List"/> in the text given to <see cref="Apply"/>.</summary>
    public const char ItemSeparator = SettingValues.ItemSeparator;

    /// <summary>Null for a setting that only the config file has.</summary>
    public string? Flag { get; init; }

    /// <summary>The values that it takes, for <c>--help</c>.</summary>
    public string? Hint { get; init; }

    public string? Description { get; init; }

    public SettingForm Form { get; init; }

    /// <summary>For a <see cref="SettingForm.Path"/>, the words that are not paths.</summary>
    public string[] Words { get; init; } = [];

    /// <summary>For a <see cref="SettingForm.Path"/>, picks out any other text that is not a path.</summary>
    public Func<string, bool> IsValue { get; init; } = _ => false;

    /// <summary>The one of <see cref="Words"/> that some text is, whatever its case, or the text if it <see cref="IsValue"/>; else null.</summary>
    public string? WordIn(string text) => IsValue(text) ? text : Array.Find(Words, word => word.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));

    public Setting WithFlag(string flag, string? hint, string description, SettingForm form = SettingForm.Single, params string[] words) =>
        this with { Flag = flag, Hint = hint, Description = description, Form = form, Words = words };
}
