using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.State;

/// <summary>A JSON file of the state folder. Its keys are its properties' names in snake_case, so those are never renamed.</summary>
internal abstract record StateFile
{
    private const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    /// <summary>The serializer's first use adds a seventh to the run of one star, unless another processor does it while the command line is parsed.</summary>
    public static void PrepareInBackground() => new Thread(() =>
    {
        JsonSerializer.SerializeToUtf8Bytes(new BatchPlan("", "", []), StateJson.Default.BatchPlan);
        var type = StateJson.Default.TargetRecord;
        var record = new TargetRecord { Source = "", Recipe = "", Outputs = [new("", 0, 0, "")] };
        JsonSerializer.Deserialize(JsonSerializer.SerializeToUtf8Bytes(record, type), type);
    })
    { IsBackground = true }.Start();

    public static void Write<T>(string path, T contents, JsonTypeInfo<T> type)
        where T : StateFile => AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, contents, type));

    /// <summary>Null if the file is missing, damaged or of another version: the work that it recorded is then done again.</summary>
    public static T? Read<T>(string path, JsonTypeInfo<T> type)
        where T : StateFile
    {
        try
        {
            return File.Exists(path) && JsonSerializer.Deserialize(File.ReadAllBytes(path), type) is { Format: CurrentFormat } contents ? contents : null;
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata, PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(BatchPlan))]
[JsonSerializable(typeof(TargetRecord))]
[JsonSerializable(typeof(StarRecord))]
[JsonSerializable(typeof(FieldPicture))]
internal sealed partial class StateJson : JsonSerializerContext;
