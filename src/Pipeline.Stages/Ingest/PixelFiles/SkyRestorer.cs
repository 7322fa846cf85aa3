using System.Numerics;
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
        var i = 0;
        for (; i <= rates.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            var values = new Vector<float>(rates[i..]);
            Vector.ConditionalSelect(Vector.IsFinite(values), values, new Vector<float>(float.NaN)).CopyTo(rates[i..]);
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
                (new Vector<float>(frame[i..]) + new Vector<float>(sky[i..])).CopyTo(frame[i..]);
            }

            for (; i < pixels; i++)
            {
                frame[i] += sky[i];
            }
        }
    }
}
