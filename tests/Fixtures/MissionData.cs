namespace Jointphot.Fixtures;

/// <summary>Real TESS files, which are not in the repository. JOINTPHOT_TEST_DATA names their folder.</summary>
internal static class MissionData
{
    private static readonly string? Root = Environment.GetEnvironmentVariable("JOINTPHOT_TEST_DATA");

    /// <summary>Why tests on real data cannot run, or null when they can.</summary>
    public static string? SkipReason =>
        string.IsNullOrEmpty(Root) ? "Needs real TESS files: set JOINTPHOT_TEST_DATA to their folder." : null;

    /// <summary>A subfolder such as "prf" or "cutouts".</summary>
    public static string Folder(string name) => Path.Combine(Root ?? throw new InvalidOperationException(SkipReason), name);

    /// <summary>The one file of a subfolder that matches a pattern.</summary>
    public static string Find(string folder, string pattern) => Directory.GetFiles(Folder(folder), pattern).Single();
}

/// <summary>A test that is skipped, with the reason, when there is no real data.</summary>
internal sealed class MissionFactAttribute : FactAttribute
{
    public MissionFactAttribute() => Skip = MissionData.SkipReason;
}

/// <summary>A theory that is skipped, with the reason, when there is no real data.</summary>
internal sealed class MissionTheoryAttribute : TheoryAttribute
{
    public MissionTheoryAttribute() => Skip = MissionData.SkipReason;
}
