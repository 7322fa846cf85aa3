using System.Reflection;
using System.Runtime.CompilerServices;
using Photometry.Core.Imaging;
using Photometry.Fits;
using Pipeline.Stages;

namespace Pipeline.Host.Run;

/// <summary>
/// Compiles the hot loops on an idle processor while the command line is parsed and the inputs are listed. They are compiled for
/// the actual CPU, never ahead of time, and otherwise every worker would wait for each one in turn during its first target.
/// </summary>
internal static class KernelWarmUp
{
    private const BindingFlags Declared = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    /// <param name="arguments">Not parsed yet, so only a guide: a wrong guess costs a few hundredths of a second.</param>
    public static void Start(string[] arguments)
    {
        if (arguments is ["run", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(() => Compile(scenes: Array.IndexOf(arguments, "isolated") < 0)) { IsBackground = true }.Start();
        }
    }

    /// <summary>Returns the number of methods compiled.</summary>
    public static int Compile(bool scenes)
    {
        var count = 0;
        foreach (var assembly in new[] { typeof(FitsHeader).Assembly, typeof(PixelCube).Assembly, typeof(TargetPipeline).Assembly })
        {
            foreach (var type in Array.FindAll(assembly.GetTypes(), type => !type.ContainsGenericParameters && IsOnThePath(type.Namespace, scenes)))
            {
                foreach (var method in Array.FindAll(type.GetMethods(Declared), IsHotLoop))
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
                    count++;
                }
            }
        }

        return count;
    }

    private static bool IsOnThePath(string? space, bool scenes) => space?.Split('.') switch
    {
        [_, _, "Theory" or "Simulation" or "Reports", ..] => false,
        [_, _, "Scenes", ..] => scenes,
        _ => true,
    };

    private static bool IsHotLoop(MethodInfo method) =>
        (method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0 && !method.ContainsGenericParameters;
}
