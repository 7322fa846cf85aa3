namespace Pipeline.Host.State;

/// <summary>A field's median image, kept so that its page can be made without the pixels.</summary>
/// <param name="Width">In pixels.</param>
/// <param name="Height">In pixels.</param>
/// <param name="Rates">Row by row, in e-/s, as little-endian floats; NaN where there are no data.</param>
internal sealed record FieldPicture(int Width, int Height, byte[] Rates) : StateFile
{
    public static FieldPicture? Read(OutputFolder folder, TargetName field) => Read(PathOf(folder, field), StateJson.Default.FieldPicture);

    public void Write(OutputFolder folder, TargetName field) => Write(PathOf(folder, field), this, StateJson.Default.FieldPicture);

    private static string PathOf(OutputFolder folder, TargetName field) => Path.Combine(folder.State, "images", $"{field.Key}.json");
}
