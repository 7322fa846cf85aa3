namespace Pipeline.Stages.Warnings;

/// <summary>Something that a user must know before trusting a result.</summary>
/// <param name="Code">Its kind, for programs.</param>
/// <param name="Message">What was found and what to do about it, for people. The wording may change between releases.</param>
internal sealed record Warning(WarningCode Code, string Message)
{
    public override string ToString() => Message;
}

/// <summary>What a step found, with its warnings.</summary>
internal readonly record struct Warned<T>(T Value, params IReadOnlyList<Warning> Warnings)
{
    public static implicit operator Warned<T>(T value) => new(value);
}

/// <summary>For the method that calls several steps in order, and gathers their warnings.</summary>
internal static class WarningLists
{
    /// <summary>Keeps a step's warnings, and gives its value.</summary>
    public static T Collect<T>(this List<Warning> warnings, Warned<T> step)
    {
        warnings.AddRange(step.Warnings);
        return step.Value;
    }

    /// <summary>Keeps a check's warning, if it has one.</summary>
    public static void Collect(this List<Warning> warnings, Warning? warning) => warnings.AddRange(warning is null ? [] : [warning]);

    /// <summary>Each code once, the gravest first.</summary>
    public static List<WarningCode> Codes(this IEnumerable<Warning> warnings) => [.. warnings.Select(warning => warning.Code).Distinct().OrderBy(code => code.Rank)];
}
