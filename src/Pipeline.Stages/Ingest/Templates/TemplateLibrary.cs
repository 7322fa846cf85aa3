using System.Collections.Concurrent;
using Photometry.Core.Algebra;
using Photometry.Core.Prf;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Ingest.Templates;

/// <summary>The mission's PRF at one place.</summary>
/// <param name="Prf">The interpolated templates.</param>
/// <param name="Description">Which set, CCD and place, for the output's header.</param>
internal sealed record InterpolatedPrf(SampledPrf Prf, string Description)
{
    /// <summary>Whether any of the templates is a simulator's, not the mission's.</summary>
    public bool Simulated { get; init; }
}

/// <summary>
/// The mission's PRF templates in a folder, in any layout. Thread-safe. A template is read once, when it is first needed,
/// and may be added in the archive's layout at any time before that.
/// </summary>
internal sealed class TemplateLibrary(string folder)
{
    private readonly ConcurrentDictionary<TemplateName, Template> loaded = new();
    private readonly Lazy<Dictionary<TemplateName, string>> index = new(() => Search(folder));

    /// <summary>The templates that <see cref="Interpolate"/> will want.</summary>
    public static IReadOnlyList<TemplateName> Needed(FieldPlace place) => [.. place.Blend().Select(part => part.Name)];

    /// <summary>A template's path, or null. The folder is searched only if the file is not where the archive's layout puts it.</summary>
    public string? Find(TemplateName name) =>
        Path.Combine(folder, name.RelativePath) is var usual && File.Exists(usual) ? usual : index.Value.GetValueOrDefault(name);

    /// <summary>Interpolates the templates around a position, bilinearly.</summary>
    /// <exception cref="InputException">A template is missing or invalid.</exception>
    public InterpolatedPrf Interpolate(FieldPlace place)
    {
        var blend = place.Blend();
        var templates = blend.Select(part => loaded.GetOrAdd(part.Name, name => Template.Read(Find(name) ?? throw Missing(name, place), name))).ToList();
        var first = templates[0];
        var samples = new double[first.Samples.Length];
        for (var i = 0; i < templates.Count; i++)
        {
            if (templates[i].Size != first.Size || templates[i].Oversampling != first.Oversampling)
            {
                throw new InputException(
                    ProblemKind.Malformed, templates[i].Path, $"its sampling differs from that of {first.Path}", "Keep one set of templates in the folder.");
            }

            Elementwise.AddScaled(templates[i].Samples, blend[i].Weight, samples);
        }

        var description = FormattableString.Invariant($"{blend[0].Name.Folder} at column {place.Position.Column:F1}, row {place.Position.Row:F1}");
        return new(new SampledPrf(samples, first.Size, first.Oversampling), description)
        {
            Simulated = templates.Exists(template => template.Simulated),
        };
    }

    private static Dictionary<TemplateName, string> Search(string folder)
    {
        // The depth limit ends loops of links. Of two copies the first by path wins, whatever order the disk lists them in.
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8, AttributesToSkip = 0 };
        var found = new Dictionary<TemplateName, string>();
        foreach (var path in Directory.Exists(folder) ? Directory.EnumerateFiles(folder, "tess*-prf-*", options).Order(StringComparer.Ordinal) : Enumerable.Empty<string>())
        {
            if (TemplateName.Parse(Path.GetFullPath(path)) is { } name)
            {
                found.TryAdd(name, path);
            }
        }

        return found;
    }

    private InputException Missing(TemplateName name, FieldPlace place) => new(
        ProblemKind.MissingPrf,
        folder,
        (Directory.Exists(folder) ? "no PRF template" : "no such folder, so no PRF template")
            + $" for sector {place.Sector}, camera {name.Detector.Camera}, CCD {name.Detector.Ccd} ({name.RelativePath})",
        "Add the mission's templates there, leave out --prf to have them downloaded, or use --prf gaussian.");
}
