using System.Diagnostics.CodeAnalysis;

namespace Photometry.Core.Theory;

/// <summary>Checks on arguments, with messages that a command can pass on to its user as they are.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new ArgumentException(message);
        }
    }

    public static void MeanCounts(ReadOnlySpan<double> means)
    {
        That(!means.IsEmpty, "There must be at least one pixel.");
        foreach (var mean in means)
        {
            That(mean > 0 && double.IsFinite(mean), "Every pixel's mean count must be a number above 0.");
        }
    }

    public static void Indices(IReadOnlyCollection<int> pixels, int pixelCount) => That(
        pixels.Count > 0 && pixels.All(pixel => pixel >= 0 && pixel < pixelCount) && pixels.Distinct().Count() == pixels.Count,
        $"Name at least one pixel, each once, by its index from 0 to {pixelCount - 1}.");
}
