using System.Buffers;
using Photometry.Core.Imaging;

namespace Pipeline.Stages.Fields;

/// <summary>A window's part of every frame, in pooled memory: a field is cut into thousands of these.</summary>
internal sealed class WindowFrames : IDisposable
{
    private readonly float[] rates;

    public WindowFrames(StampWindow window, PixelCube whole)
    {
        var pixels = window.Shape.PixelCount;
        rates = ArrayPool<float>.Shared.Rent((whole.FrameCount * pixels) + PixelCube.Padding);
        for (var frame = 0; frame < whole.FrameCount; frame++)
        {
            window.Cut(whole.Frame(frame), rates.AsSpan(frame * pixels));
        }

        Cube = new(window.Shape, whole.FrameCount, rates.AsMemory(0, whole.FrameCount * pixels));
    }

    /// <summary>It must not be used after this is disposed.</summary>
    public PixelCube Cube { get; }

    public void Dispose() => ArrayPool<float>.Shared.Return(rates);
}
