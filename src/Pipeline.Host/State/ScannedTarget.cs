namespace Pipeline.Host.State;

/// <summary>Where a target stands. In lower case, these are the values of summary.csv's status column.</summary>
internal enum TargetStatus
{
    /// <summary>It has a light curve.</summary>
    Ok,

    /// <summary>It was tried, and has none.</summary>
    Failed,

    /// <summary>It is in a batch that has not reached it.</summary>
    Pending,

    /// <summary>Its light curve has been deleted or changed since it was written.</summary>
    Damaged,
}

/// <summary>A target of an output folder. Only one that is <see cref="TargetStatus.Ok"/> has figures and outputs.</summary>
internal sealed record ScannedTarget(TargetRecord Record, TargetStatus Status)
{
    public static ScannedTarget Of(TargetRecord record) => new(record, record.Failure is null ? TargetStatus.Ok : TargetStatus.Failed);

    /// <summary>The same, unless one of its files, other than its page, has been deleted or changed.</summary>
    public static ScannedTarget Checked(OutputFolder folder, TargetRecord record) =>
        record.Outputs.All(output => output.Name == record.Name.Page || output.Recheck(folder, false) is not null)
            ? Of(record)
            : Bare(record.Name, record.Source, TargetStatus.Damaged);

    /// <summary>One of which nothing but its name and its input are known.</summary>
    public static ScannedTarget Bare(TargetName name, string source, TargetStatus status) =>
        new(new TargetRecord { Name = name, Source = source, Recipe = "" }, status);

    public static string Word(TargetStatus status) => status switch
    {
        TargetStatus.Ok => "ok",
        TargetStatus.Failed => "failed",
        TargetStatus.Pending => "pending",
        _ => "damaged",
    };
}
