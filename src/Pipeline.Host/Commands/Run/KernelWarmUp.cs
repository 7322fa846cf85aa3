using System.Reflection;
using System.Runtime.CompilerServices;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;
using Photometry.Fits;
using Pipeline.Stages;

namespace Pipeline.Host.Commands.Run;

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

    /// <summary>Works from the pipeline's end backwards, since the workers compile from its start. Returns the number of methods compiled.</summary>
    public static int Compile(bool scenes)
    {
        var lanes = Processor.Width switch { VectorWidth.Bits512 => typeof(Lanes512), VectorWidth.Bits256 => typeof(Lanes256), _ => typeof(Lanes128) };
        var count = 0;
        foreach (var assembly in new[] { typeof(TargetPipeline).Assembly, typeof(PixelCube).Assembly, typeof(FitsHeader).Assembly })
        {
            foreach (var declared in Array.FindAll(assembly.GetTypes(), type => !type.IsNested && IsOnThePath(type, scenes)))
            {
                Type[] arguments = declared.IsGenericType ? [lanes] : [];
                var type = declared.IsGenericType ? declared.MakeGenericType(arguments) : declared;
                foreach (var method in Array.FindAll(type.GetMethods(Declared), IsHotLoop))
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle, Array.ConvertAll(arguments, argument => argument.TypeHandle));
                    count++;
                }
            }
        }

        return count;
    }

    private static bool IsOnThePath(Type type, bool scenes) => type.Namespace?.Split('.') switch
    {
        [_, _, "Theory" or "Simulation" or "Studies" or "Reports" or "Fetch", ..] => false,

        // The generic types of these folders are all kernels over lanes.
        [.., "Scenes" or "Deblending" or "DifferenceImaging" or "Algebra"] => scenes,
        [.., "Isolated" or "Centroiding" or "Estimation"] => !scenes,
        _ => !type.IsGenericType,
    };

    private static bool IsHotLoop(MethodInfo method) =>
        (method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0 && !method.ContainsGenericParameters;
}
