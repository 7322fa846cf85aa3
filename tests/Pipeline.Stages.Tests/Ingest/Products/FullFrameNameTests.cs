using CsCheck;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Tests.Ingest.Products;

public class FullFrameNameTests
{
    // Expected: the TSTART in that frame's own header.
    [Fact]
    public void SpocName_GivesItsStartSectorAndCcd()
    {
        var name = FullFrameName.Parse("tess2019033202935-s0008-3-4-0136-s_ffi")!;

        Assert.Equal(1517.3546896, name.Start, 1.5 / 86400);
        Assert.Equal((8, 3, 4), (name.Sector.Number, name.Detector.Camera, name.Detector.Ccd));
    }

    [Fact]
    public void NameWithAnyLetterChanged_IsUnknownOrSound() => Gen.Select(Gen.Int[0, 26], Gen.OneOf(Gen.Char, Gen.Char["0123456789-"])).Check(
        change =>
        {
            var letters = "tess2019033202935-s0008-3-4-0136".ToCharArray();
            letters[change.Item1] = change.Item2;

            Assert.True(FullFrameName.Parse(new(letters)) is null or { Start: > 1000, Sector.Number: > 0, Detector: { Camera: >= 1 and <= 4, Ccd: >= 1 and <= 4 } });
        },
        1000);
}
