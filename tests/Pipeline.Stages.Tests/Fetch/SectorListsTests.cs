using CsCheck;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class SectorListsTests : ArchiveTestBase
{
    [Theory]
    [InlineData(0, 120)]
    [InlineData(1, 20)]
    [InlineData(2, 200)]
    public async Task List_EachCadence_GivesTheSectorsFiles(int cadence, int seconds)
    {
        MockStar[] stars = [new(5, 60, seconds), new(10_000_000_001, 60, seconds)];
        Mast.Stars.AddRange(stars);

        Assert.Equal(stars.Select(star => star.PixelFile), Names(await Archive.Sectors.ListAsync(new(60), (Cadence)cadence, default)));
    }

    [Fact]
    public async Task List_IsRefreshedAfterADay_OrUsedWithAWarningIfThatFails()
    {
        await List();
        Mast.Stars.Add(new(2));
        Assert.Single((await List()).Files);

        Clock.Advance(TimeSpan.FromHours(25));
        Assert.Equal(2, (await List()).Files.Count);

        Mast.Interfere = (_, _) => MockReply.Text("<html>Sorry</html>");
        Assert.Equal(2, (await List()).Files.Count);
        Assert.Contains(Warnings, warning => warning.Contains("could not be refreshed", StringComparison.Ordinal));
    }

    [Fact]
    public async Task List_UnreleasedSectorOrAnothersScript_IsRefused()
    {
        await AssertFails(Archive.Sectors.ListAsync(new(999), Cadence.TwoMinute, default), "sector 999", "released");

        Mast.Interfere = (_, _) => MockReply.Text(new MockStar(1, 14).ScriptLine);
        await AssertFails(List(), "another sector");
        Assert.Empty(Files);
    }

    [Fact]
    public void Script_GivesOnlyTheMissionsNames()
    {
        MockStar fullFrame = new(2, 13, 1800), escaped = new(3);
        File.WriteAllText(Folder.PathOf("get.sh"), $"""
            #!/bin/sh
            {Star.ScriptLine}
            curl -C - -L -o ../../{Star.LightCurve} http://elsewhere.invalid/x; touch ran
            # {new MockStar(4).ScriptLine}
            curl -f --create-dirs --output 's0013/{fullFrame.LightCurve}' 'https://mast.stsci.edu/api/v0.1/Download/file/?uri={fullFrame.UriFolder}{fullFrame.LightCurve}'
            curl --output "$OUT" "https://mast.stsci.edu/api/v0.1/Download/file?uri=mast%3ATESS%2Fproduct%2F{escaped.PixelFile}"
            curl -C - -L -o {Star.Stem}dvr.pdf https://mast.stsci.edu/x
            """);

        var script = BulkScript.Read(Folder.PathOf("get.sh"));

        Assert.Equal([Star.PixelFile, fullFrame.PixelFile, escaped.PixelFile], script.Products.Select(product => product.PixelFile));
        Assert.Equal(1, script.OtherDownloads);
    }

    [Fact]
    public void Script_WithoutProducts_IsRefused()
    {
        File.WriteAllText(Folder.PathOf("get.sh"), "#!/bin/sh\necho hello\n");

        Assert.Contains("names no SPOC", Assert.Throws<InputException>(() => BulkScript.Read(Folder.PathOf("get.sh"))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ProductName_OfAnyStar_IsParsedButNotWithAnythingInserted() =>
        Gen.Select(Gen.Long[1, 10_005_000_000], Gen.Int[1, 200], Gen.OneOf(20, 120, 600), Gen.Int[0, 100], Gen.Char["/\\.\n \0:%"]).Check(sample =>
        {
            var star = new MockStar(sample.Item1, sample.Item2, sample.Item3);

            var name = ProductName.Parse(star.LightCurve)!;

            Assert.Equal((star.Tic, star.Sector, star.UriFolder + star.PixelFile), (name.Tic.Value, name.Sector.Number, name.UriOf(name.PixelFile)));
            Assert.Null(ProductName.Parse(star.PixelFile.Insert(Math.Min(sample.Item4, star.PixelFile.Length), sample.Item5.ToString())));
        });

    private Task<Resolution> List() => Archive.Sectors.ListAsync(new(13), Cadence.TwoMinute, default);
}
