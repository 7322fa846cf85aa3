using CsCheck;

namespace Jointphot.Fixtures;

/// <summary>Runs properties on the same cases every time. CsCheck's own seed fixes only the first case.</summary>
internal static class Seeded
{
    public static void Check<T>(this Gen<T> generator, Action<T> property, int cases = 200)
    {
        for (var i = 0; i < cases; i++)
        {
            generator.Sample(property, seed: new PCG(1, (ulong)i + 1).ToString(), iter: 1, threads: 1);
        }
    }
}
