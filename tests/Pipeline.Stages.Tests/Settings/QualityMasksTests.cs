using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Tests.Settings;

public class QualityMasksTests
{
    [Theory]
    [InlineData("none", 0)]
    [InlineData("default", 1 + 2 + 4 + 8 + 16 + 32 + 128 + 512 + 16384)]
    [InlineData("Hard", 17087 + 64 + 1024 + 2048 + 4096)]
    [InlineData("hardest", 65535)]
    [InlineData(" 175 ", 175)]
    [InlineData("-1", null)]
    [InlineData("1.5", null)]
    [InlineData("soft", null)]
    [InlineData("", null)]
    [InlineData("99999999999", null)]
    public void Parse_GivesLightkurvesMasksOrNull(string text, int? expected) => Assert.Equal(expected, QualityMasks.Parse(text));
}
