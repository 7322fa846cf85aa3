using CsCheck;
using Photometry.Core.DifferenceImaging;

namespace Photometry.Core.Tests.DifferenceImaging;

public class TransitWindowsTests
{
    private const double Cadence = 1.0 / 48;

    [Fact]
    public void BoxOnAnyStraightLine_WithAnyGaps_GivesItsDepth() =>
        Gen.Select(Gen.Double[1, 5], Gen.Double[0.08, 0.2], Gen.Double[-1000, 1000], Gen.Bool.Array[960]).Check(trial =>
        {
            var (period, duration, slope, dropped) = trial;
            var rows = Enumerable.Range(0, dropped.Length).Where(row => !dropped[row] || row % 2 == 0).ToArray();
            var flux = Enumerable.Range(0, dropped.Length).Select(row => 5000 + (slope * row * Cadence) - (Distance(row) <= duration / 2 ? 30 : 0)).ToArray();

            var windows = TransitWindows.Of(
                Where(distance => distance <= duration / 2), Where(distance => distance > TransitWindows.FlankStart(duration, Cadence)), period, 0.5, duration, Cadence);

            Assert.InRange(windows.Events.Count, (int)(19 / period), (int)(19.5 / period) + 1);
            Assert.Equal(30, windows.Depth(flux).Depth, 1e-6);
            Assert.Equal(0, windows.Depth(flux).Error, 1e-6);

            double Distance(int row) => Math.Abs(Math.IEEERemainder((row * Cadence) - 0.5, period));

            CadenceList Where(Predicate<double> wanted)
            {
                var chosen = Array.FindAll(rows, row => wanted(Distance(row)));
                return new(chosen, Array.ConvertAll(chosen, row => row * Cadence));
            }
        });
}
