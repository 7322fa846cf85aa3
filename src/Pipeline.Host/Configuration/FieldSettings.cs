using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings.Parsing;

namespace Pipeline.Host.Configuration;

/// <summary>The settings that choose many stars of each input. They change no star's numbers, and so redo none.</summary>
internal static class FieldSettings
{
    public static Setting[] All { get; } =
    [
        new Setting("field.all_stars", (o, text) => o with { AllStars = SettingValues.Number(text, -2, 30, "TESS magnitudes") })
            .WithFlag("--all-stars", "MAG", "Measure every catalogue star to this TESS magnitude in each input. Default: the input's own target alone."),
        new Setting("field.stars", (o, text) => o with { Stars = SettingValues.Path(text) }) { IsValue = text => TicNumbers(text) is not null }
            .WithFlag("--stars", "FILE|N,...", "Measure just these stars in each input: TIC numbers, or a list of them or of RA and Dec.", SettingForm.Path),
    ];

    /// <summary>Null unless the text is TIC numbers between commas.</summary>
    public static List<TicId>? TicNumbers(string text)
    {
        var items = text.Split(',');
        List<TicId> numbers = [.. items.Select(item => StarNumbers.Tic(item)).OfType<TicId>()];
        return numbers.Count == items.Length ? numbers : null;
    }
}
