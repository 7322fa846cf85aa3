using Photometry.Fits;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The Simple Imaging Polynomial: a distortion added to a pixel's offset (u, v) from the reference pixel.</summary>
internal sealed class SipDistortion
{
    private const int HighestOrder = 9;

    private readonly List<(int P, int Q, double A, double B)> terms = [];

    /// <summary>Null if the header has none.</summary>
    public static SipDistortion? Of(FitsHeader header)
    {
        var sip = new SipDistortion();
        var orderA = header.GetInteger("A_ORDER") ?? -1;
        var orderB = header.GetInteger("B_ORDER") ?? -1;
        var order = Math.Min(Math.Max(orderA, orderB), HighestOrder);
        for (var p = 0; p <= order; p++)
        {
            for (var q = 0; p + q <= order; q++)
            {
                var a = p + q <= orderA ? header.GetDouble($"A_{p}_{q}") : null;
                var b = p + q <= orderB ? header.GetDouble($"B_{p}_{q}") : null;
                sip.terms.Add((p, q, a ?? 0, b ?? 0));
            }
        }

        return order < 0 ? null : sip;
    }

    public (double U, double V) Apply(double u, double v)
    {
        // A cube's catalogue puts millions of stars through this. The terms are in the order of p and then of q, so each power follows from the last.
        var (bentU, bentV, ofU, power) = (u, v, 1.0, 1.0);
        foreach (var (p, q, a, b) in terms)
        {
            ofU *= p > 0 && q == 0 ? u : 1;
            power = q == 0 ? ofU : power * v;
            bentU += a * power;
            bentV += b * power;
        }

        return (bentU, bentV);
    }

    /// <summary>Inverts by iteration, since a header's inverse polynomials are only approximate. NaN where that fails.</summary>
    public (double U, double V) Remove(double bentU, double bentV)
    {
        var u = bentU;
        var v = bentV;
        for (var step = 0; step < 100; step++)
        {
            var (nowU, nowV) = Apply(u, v);
            u = u + bentU - nowU;
            v = v + bentV - nowV;
            if (Math.Abs(bentU - nowU) + Math.Abs(bentV - nowV) < 1e-10)
            {
                return (u, v);
            }
        }

        return (double.NaN, double.NaN);
    }
}
