namespace Pipeline.Stages.Output.Storage;

/// <summary>A file cannot be replaced or deleted, although its folder can be written to.</summary>
internal sealed class FileInUseException(string path, Exception inner)
    : IOException($"{path} is out of date, and cannot be replaced: it is open in another program, such as Excel, or is read-only. Close it and run the command again.", inner)
{
    public string Path { get; } = path;
}
