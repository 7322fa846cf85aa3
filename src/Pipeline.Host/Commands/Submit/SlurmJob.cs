namespace Pipeline.Host.Commands.Submit;

/// <summary>One call of sbatch.</summary>
/// <param name="Options">Its arguments. They are never written into the script, where quoting follows other rules.</param>
/// <param name="Script">What it reads from standard input.</param>
internal sealed record SlurmJob(IReadOnlyList<string> Options, string Script)
{
    /// <summary>Followed by a job's id, makes this job wait until that one has ended in any way.</summary>
    public const string Dependency = "--dependency=afterany:";
}
