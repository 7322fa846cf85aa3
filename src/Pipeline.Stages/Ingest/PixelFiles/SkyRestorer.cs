using System.Numerics;
using System.Runtime.InteropServices;
using Photometry.Core.Imaging;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Adds back the sky that the mission took out of FLUX, which the photon noise depends on.</summary>
internal sealed class SkyRestorer
{
    /// <summary>Whether any frame has had sky added.</summary>
    public bool Added { get; private set; }

    /// <summary>Frames that have flux but no finite sky at all, and so were left as they are.</summary>
    public int FramesWithoutSky { get; private set; }

    /// <summary>Makes infinite values NaN, the one mark of a missing pixel.</summary>
    public static void MarkMissing(Span<float> rates)
    {
        // Infinities are rare, so the pixels are only read until one is found.
        ref var first = ref MemoryMarshal.GetReference(rates);
        var infinity = new Vector<float>(float.PositiveInfinity);
        var i = 0;
        while (i <= rates.Length - Vector<float>.Count && !Vector.EqualsAny(Vector.Abs(Vector.LoadUnsafe(ref first, (nuint)i)), infinity))
        {
            i += Vector<float>.Count;
        }

        for (; i < rates.Length; i++)
        {
            rates[i] = float.IsFinite(rates[i]) ? rates[i] : float.NaN;
        }
    }

    /// <summary>
    /// An empty frame stays empty. A pixel whose sky is NaN while others have theirs becomes NaN: without its sky it would
    /// read low, and bias the fit.
    /// </summary>
    public void Restore(Span<float> rates, ReadOnlySpan<float> skies, int pixels)
    {
        for (var start = 0; start < rates.Length; start += pixels)
        {
            var frame = rates.Slice(start, pixels);
            var sky = skies.Slice(start, pixels);
            if (PixelCube.IsEmpty(frame))
            {
                continue;
            }

            if (PixelCube.IsEmpty(sky))
            {
                FramesWithoutSky += sky.Contains(0) ? 0 : 1;
                continue;
            }

            Added = true;
            var i = 0;
            for (; i <= pixels - Vector<float>.Count; i += Vector<float>.Count)
            {
                (Vector.LoadUnsafe(in frame[0], (nuint)i) + Vector.LoadUnsafe(in sky[0], (nuint)i)).StoreUnsafe(ref frame[0], (nuint)i);
            }

            for (; i < pixels; i++)
            {
                frame[i] += sky[i];
            }
        }
    }
}
