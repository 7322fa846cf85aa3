using CsCheck;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Cadences;

public class CadenceSelectorTests
{
    [Fact]
    public void Select_AnyMixOfFaults_CountsEachRowOnceAndFlagsEveryReason()
    {
        var sound = SimulatedPixels.Of(PipelineRuns.Star with { Cadences = 30, Shape = new(3, 3) }).File;

        Gen.Int[0, 7].Array[30].Check(faults =>
        {
            var file = sound.WithPixels((row, pixel, rate) => (faults[row] & 4) == 0 ? (pixel < 8 ? float.NaN : rate) : pixel % 2 == 0 ? 0 : float.NaN) with
            {
                Time = faults.Select(fault => (fault & 2) == 0 ? 1654 : double.NaN).ToArray(),
                Quality = faults.Select(fault => (fault & 1) == 0 ? 1 << 20 : 32).ToArray(),
            };

            var selection = CadenceSelector.Select(file, 175);

            Assert.Equal(faults, selection.Flags.ToArray().Select(flags => (int)flags));
            Assert.Equal(Enumerable.Range(0, 30).Where(row => faults[row] == 0), selection.Rows.ToArray());
            Assert.Equal(
                new(faults.Count(f => f == 0), faults.Count(f => (f & 2) != 0), faults.Count(f => (f & 3) == 1), faults.Count(f => f == 4)),
                selection.Counts);
        }, 50);
    }
}
