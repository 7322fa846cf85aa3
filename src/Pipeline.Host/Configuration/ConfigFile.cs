using System.Globalization;
using System.Text;
using Pipeline.Host.Cli;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;
using Pipeline.Stages.Settings.Parsing;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Pipeline.Host.Configuration;

/// <summary>Reads settings from a TOML file.</summary>
internal static class ConfigFile
{
    private const string SyntaxRemedy =
        "Write key = value, with words and paths in straight quotes, numbers with a decimal point, and Windows paths in single quotes.";

    /// <summary>Returns <paramref name="options"/> with the file's settings in place of its own.</summary>
    /// <exception cref="InputException">The file cannot be read, is not TOML, or has an unknown key or an unusable value.</exception>
    public static RunOptions Apply(string path, RunOptions options)
    {
        using var file = TextFile.Open(path);
        var document = SyntaxParser.Parse(file.ReadToEnd(), path);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault)
        {
            throw file.Fault(fault.Span.Start.Line + 1, $"it is not valid TOML: {Excerpt.Of(fault.Message, 120)}", SyntaxRemedy);
        }

        var entries = Entries("", document.KeyValues).ToList();
        foreach (var table in document.Tables)
        {
            var name = NameOf(table.Name!);
            var tables = KnownSettings.All.Select(setting => setting.Key.Split('.')[0]).ToList();
            if (!tables.Contains(name))
            {
                throw file.Fault(LineOf(table), $"there is no table {Excerpt.Of(name)}", Spelling.Suggest(name, tables).TrimStart());
            }

            if (table is TableArraySyntax)
            {
                throw file.Fault(LineOf(table), $"[[{name}]] is a list of tables", $"Write [{name}], once.");
            }

            entries.AddRange(Entries($"{name}.", table.Items));
        }

        return entries.Aggregate(options, (before, entry) => Apply(file, entry.Key, entry.Value, before));
    }

    private static RunOptions Apply(TextFile file, string key, ValueSyntax value, RunOptions options)
    {
        var setting = Array.Find(KnownSettings.All, known => known.Key == key)
            ?? throw file.Fault(LineOf(value), $"there is no setting {Excerpt.Of(key)}", Suggest(key));
        var text = TextOf(value, setting.Form == SettingForm.List ? Setting.ItemSeparator : ',');
        try
        {
            return setting.Apply(options, setting.WordIn(text) ?? (setting.Form == SettingForm.Path ? PathOf(file, value, text) : text));
        }
        catch (FormatException error)
        {
            throw file.Fault(LineOf(value), $"{key} cannot be {Excerpt.Of(text)}", error.Message);
        }
    }

    // A key in the wrong table is as likely as a misspelt one, and so is a flag's name in place of a key's.
    private static string Suggest(string key)
    {
        var spellings = new Dictionary<string, string>();
        foreach (var setting in KnownSettings.All)
        {
            spellings.TryAdd(setting.Key.Split('.')[1], setting.Key);
            spellings.TryAdd(setting.Flag?[2..] ?? setting.Key, setting.Key);
        }

        var meant = spellings[Spelling.Nearest(key[(key.LastIndexOf('.') + 1)..], spellings.Keys)!].Split('.');
        return $"Did you mean '{meant[1]}', under [{meant[0]}]?";
    }

    private static string PathOf(TextFile file, ValueSyntax value, string text)
    {
        if (value is not StringValueSyntax || text.Any(char.IsControl))
        {
            throw new FormatException("Give a path in quotes; single ones if it has backslashes.");
        }

        if (file.CodePageAssumed && !Ascii.IsValid(text))
        {
            throw new FormatException("The file is not Unicode, so the letters of this path are uncertain. Save it as UTF-8.");
        }

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        var path = text is ['~'] or ['~', '/' or '\\', ..] ? home + text[1..] : SettingValues.Path(text);
        return Path.GetFullPath(path, Path.GetDirectoryName(Path.GetFullPath(file.Path))!);
    }

    private static IEnumerable<(string Key, ValueSyntax Value)> Entries(string prefix, IEnumerable<KeyValueSyntax> pairs) =>
        pairs.SelectMany(pair => pair.Value is InlineTableSyntax inline && prefix.Length == 0
            ? Entries($"{NameOf(pair.Key!)}.", inline.Items.Select(item => item.KeyValue!))
            : [(prefix + NameOf(pair.Key!), pair.Value!)]);

    private static string TextOf(ValueSyntax value, char separator) => value switch
    {
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax integer => integer.Value.ToString(CultureInfo.InvariantCulture),
        FloatValueSyntax number => number.Value.ToString(CultureInfo.InvariantCulture),
        BooleanValueSyntax toggle => toggle.Value ? "true" : "false",
        ArraySyntax { Items: var items } when items.ChildrenCount > 0 && items.All(item => item.Value is IntegerValueSyntax or FloatValueSyntax) =>
            string.Join(',', items.Select(item => TextOf(item.Value!, ','))),
        ArraySyntax array => string.Join(separator, array.Items.Select(item => TextOf(item.Value!, ','))),
        _ => value.ToString().Trim(),
    };

    private static string NameOf(KeySyntax key) => string.Join('.', key.DotKeys.Select(part => part.Key).Prepend(key.Key).Select(part =>
        part is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)part!).Key!.Text));

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
