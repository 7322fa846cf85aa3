using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class TicNeighboursTests : ArchiveTestBase
{
    [Fact]
    public async Task Fetch_GivesACatalogueOfTheStampAndItsMarginAndKeepsIt()
    {
        using var file = PixelFileReader.Read((await Fetch()).Path, new());

        var fetched = await Archive.Neighbours.FetchAsync(TicCone.Of(file), default);

        Assert.Equal(["TIC 25155310", "TIC 10000000002"], Catalog.Read(fetched.Path).Near(file).Select(star => star.Name));
        Assert.Equal(fetched with { Downloaded = false }, await Client(Options with { Offline = true }).Neighbours.FetchAsync(TicCone.Of(file), default));

        // The corner of a 9 × 7 stamp's margin is 10.5 and 9.5 pixels of 21 arcseconds from its centre.
        Assert.InRange((double)Mast.Requests.Last().Search!["params"]!["radius"]! * 3600, 297 + 90, 297 + 92);
    }

    [Theory]
    [InlineData("[]", "sent no stars")]
    [InlineData("""[{"ID":5,"ra":null,"dec":1}]""", "not a star")]
    public async Task Fetch_EmptyOrUnsoundAnswer_IsNotKept(string rows, string cause)
    {
        using var file = PixelFileReader.Read((await Fetch()).Path, new());
        Mast.Interfere = (_, _) => MockReply.Text($$"""{"status":"COMPLETE","data":{{rows}}}""");

        await AssertFails(Archive.Neighbours.FetchAsync(TicCone.Of(file), default), cause, "--catalog");

        Assert.Equal([Star.PixelFile], Files);
    }
}
