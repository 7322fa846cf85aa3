using System.Runtime;

namespace Pipeline.Host.Cli;

/// <summary>
/// Has the runtime load and compile a run's methods on an idle processor, ahead of their use, in the order in which a run of the
/// sample used them when the program was built. That work is most of a short run. The runtime ignores a profile of another build.
/// </summary>
internal static class StartupProfile
{
    private const string Name = "jointphot.profile";

    // The build sets it, to have the profile written beside the program.
    private const string RecordVariable = "JOINTPHOT_RECORD_STARTUP";

    /// <param name="arguments">Not parsed yet, so only a guide: a wrong guess costs a little of an idle processor's time.</param>
    public static void Start(string[] arguments)
    {
        if (Environment.GetEnvironmentVariable(RecordVariable) is not null)
        {
            ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
            ProfileOptimization.StartProfile(Name);
            return;
        }

        var recorded = Path.Combine(AppContext.BaseDirectory, Name);
        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        if (arguments is not ["run", ..] || Environment.ProcessorCount == 1 || home.Length == 0 || !File.Exists(recorded))
        {
            return;
        }

        // The runtime reads a profile at once, and writes it again at exit, when other runs may be reading it. So it gets a copy that is then gone.
        // The copy is in the user's home: in a shared temporary folder, another user could put a link where that write will go.
        try
        {
            var folder = Directory.CreateDirectory(Path.Combine(home, $".jointphot-{Path.GetRandomFileName()}")).FullName;
            var copy = Path.Combine(folder, Name);
            File.Copy(recorded, copy);
            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Name);
            File.Delete(copy);
            Directory.Delete(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // With a read-only home the run only starts more slowly.
        }
    }
}
