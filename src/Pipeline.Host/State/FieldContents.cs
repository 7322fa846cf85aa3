using System.Text.Json.Serialization;

namespace Pipeline.Host.State;

/// <summary>The stars of a field. It is written before any of them is measured, so a later run knows what is left without reading the pixels.</summary>
/// <param name="Choice">The digest of the request for stars that was last made of it.</param>
/// <param name="Stars">Those that any run has asked for, the brightest first.</param>
internal sealed record FieldContents(string Choice, IReadOnlyList<FieldEntry> Stars);

/// <summary>A star in its field's record.</summary>
/// <param name="Stem">Of its <see cref="TargetName"/>.</param>
/// <param name="Folder">Of its <see cref="TargetName"/>.</param>
/// <param name="Label">Its name in the catalogue.</param>
/// <param name="X">Its zero-based column in the field.</param>
/// <param name="Y">Its zero-based row.</param>
/// <param name="Wanted">Whether the last request asked for it.</param>
/// <param name="Identity">Its <see cref="SummaryIdentity"/>.</param>
internal sealed record FieldEntry(string Stem, string Folder, string Label, double X, double Y, bool Wanted, Row Identity)
{
    [JsonIgnore]
    public TargetName Name => new(Stem, null, Folder);
}

/// <summary>What a star's record says of its field.</summary>
/// <param name="Lock">The <see cref="TargetName.Key"/> of the field, whose lock covers all its stars.</param>
/// <param name="Star">The catalogue's name for it, such as tic123 or gaia456, which is the same in every field and tells apart the closest stars.</param>
internal sealed record FieldMembership(string Lock, string Star);
