using Photometry.Core.Algebra;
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
        // Infinities are rare, so the pixels are only read unless a square shows that there may be one.
        var suspect = Elementwise.AnyAbove(rates, rates, float.MaxValue);
        for (var i = 0; suspect && i < rates.Length; i++)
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
        // Frames that get their sky are done in runs, which are whole vectors but for their ends.
        var run = 0;
        for (var start = 0; start < rates.Length; start += pixels)
        {
            var isEmpty = PixelCube.IsEmpty(rates.Slice(start, pixels));
            if (isEmpty || PixelCube.IsEmpty(skies.Slice(start, pixels)))
            {
                FramesWithoutSky += isEmpty || skies.Slice(start, pixels).Contains(0) ? 0 : 1;
                Add(skies[run..start], rates[run..start]);
                run = start + pixels;
            }
        }

        Add(skies[run..], rates[run..]);
    }

    private void Add(ReadOnlySpan<float> skies, Span<float> rates)
    {
        Added |= !rates.IsEmpty;
        Elementwise.Add(rates, skies, rates);
    }
}
