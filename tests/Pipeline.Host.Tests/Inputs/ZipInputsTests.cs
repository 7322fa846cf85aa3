using System.Buffers.Binary;
using System.IO.Compression;
using Pipeline.Host.Inputs;

namespace Pipeline.Host.Tests.Inputs;

public sealed class ZipInputsTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("astrocut_1_2.zip", false)]
    [InlineData("astrocut_1_2.zip", true)]
    [InlineData("astrocut", true)]
    public void EachSectorOfAZip_GivesTheCurveOfItsFile(string name, bool named)
    {
        var zip = work.AddBytes(name, Zip(Sector(13), Sector(14), ("README.txt", [1]), ("__MACOSX/._s13_astrocut.fits", [1])));

        work.RunOn([named ? zip : work.In]).Expect(0);
        var fromZip = File.ReadAllBytes(work.CurveOf("s14_astrocut"));

        Assert.Equal(["13", "14"], work.Column("sector"));
        Assert.Equal([zip], Directory.GetFileSystemEntries(work.In));
        Directory.Delete(work.Out, recursive: true);
        work.RunOn([work.PathOf("loose/s14_astrocut.fits")]).Expect(0);
        Assert.Equal(fromZip, File.ReadAllBytes(work.CurveOf("s14_astrocut")));
    }

    [Fact]
    public void ZipFetchedAgain_RedoesOnlyItsNewAndChangedSectors()
    {
        work.AddBytes("star.zip", Zip(Sector(12), Sector(13)));
        work.Redone();
        Assert.Empty(work.Redone());

        work.AddBytes("star.zip", Zip(Sector(14), Sector(12), Sector(13, tic: 6)));

        Assert.Equal(["s13_astrocut", "s14_astrocut"], work.Redone());
    }

    [Fact]
    public void InAFolder_UnpackedFilesAndOtherArchives_ArePassedOver()
    {
        work.AddBytes("star.zip", Zip(Sector(13), Sector(14)));
        work.AddBytes("s13_astrocut.fits", Sector(13).Bytes);
        work.AddBytes("papers.zip", Zip(("figure.fits", [1])));
        work.AddBytes("broken.zip", [1, 2, 3]);

        var found = InputFinder.Find([work.In]).Select(input => Path.GetRelativePath(work.In, input.Path));

        Assert.Equal(["s13_astrocut.fits", Path.Combine("star.zip", "s14_astrocut.fits")], found);
    }

    [Fact]
    public void NameThatLeadsOutOfTheArchive_StaysInside()
    {
        var zip = work.AddBytes("star.zip", Zip(("/../..\\a\u0000b_tp.fits", Sector(13).Bytes)));

        work.Run().Expect(0);

        Assert.Equal([Path.Combine(zip, "a_b_tp.fits")], work.Column("input"));
    }

    [Theory]
    [InlineData("cut", "truncated")]
    [InlineData("message", "not_fits")]
    [InlineData("bomb", "malformed")]
    [InlineData("twice", "malformed")]
    [InlineData("crc", "failed_checksum")]
    [InlineData("understated", "failed_checksum")]
    public void BadZip_FailsAlone_WithItsKind(string fault, string kind)
    {
        var bytes = fault == "twice" ? Zip(Sector(13), Sector(13)) : Zip(Sector(13));
        var directory = bytes.AsSpan().LastIndexOf("PK\x01\x02"u8);
        bytes[directory + 16] ^= (byte)(fault == "crc" ? 1 : 0);
        if (fault is "bomb" or "understated")
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(directory + 24), fault == "bomb" ? int.MaxValue : 20_000);
        }

        work.AddBytes("astrocut.zip", fault == "cut" ? bytes[..^100] : fault == "message" ? "{\"msg\": \"No data\"}"u8.ToArray() : bytes);
        work.AddPixels("z_tp.fits", 5);

        work.Run();

        Assert.Equal([kind, ""], work.Column("failure_kind"));
    }

    private static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in files)
            {
                using var entry = zip.CreateEntry(file.Name).Open();
                entry.Write(file.Bytes);
            }
        }

        return bytes.ToArray();
    }

    private (string Name, byte[] Bytes) Sector(int sector, int tic = 5) =>
        ($"s{sector}_astrocut.fits", File.ReadAllBytes(work.AddPixels($"../loose/s{sector}_astrocut.fits", tic, sector)));
}
