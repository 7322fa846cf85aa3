using System.Text;
using Photometry.Fits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Tests.Ingest.Products;
using static Pipeline.Stages.Tests.Ingest.Products.ProductFiles;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

public sealed class BadPixelFileTests : IDisposable
{
    private const int FirstDataByte = 3 * RawFits.Block;

    private readonly ScratchFolder folder = new();
    private readonly PixelFileDraft draft = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TruncatedForeignWrongAndDamagedFiles_GetFourMessages_EachNamingThePath()
    {
        var path = folder.PathOf("star.fits");
        var sound = draft.Bytes();
        var curve = Table([], [], FitsColumnData.Doubles("TIME", new double[2]), FitsColumnData.Doubles("SAP_FLUX", new double[2]));

        InputException[] errors =
        [
            Refused(ProblemKind.Truncated, () => Read(sound[..(FirstDataByte + 100)]), path, "truncated"),
            Refused(ProblemKind.NotFits, () => Read(Encoding.ASCII.GetBytes("<html>503</html>")), path, "not a FITS file"),
            Refused(ProblemKind.WrongProduct, () => Read(curve), path, "it is a light curve", "--reference"),
            Refused(ProblemKind.FailedChecksum, () => Read(Flipped(sound)), path, "checksum"),
        ];

        Assert.Equal(4, errors.DistinctBy(error => error.Message).Count());
        Assert.DoesNotContain("again", errors[2].Message);
    }

    [Fact]
    public void MissingFileAndFolder_AreUnreadable()
    {
        Refused(ProblemKind.Unreadable, () => PixelFileReader.Read(folder.PathOf("none.fits"), new()), "no such file");
        Refused(ProblemKind.Unreadable, () => PixelFileReader.Read(folder.Root, new()), "a folder");
    }

    [Fact]
    public void FileCutBetweenHdus_IsNoticed()
    {
        var sound = draft.Bytes();

        Refused(ProblemKind.Truncated, () => Read(sound[..RawFits.Block]));
        Assert.Contains(Read(sound[..^(2 * RawFits.Block)]).Warnings, warning => warning.Message.Contains("cut short", StringComparison.Ordinal));
    }

    [Fact]
    public void EditedFile_WithStaleSums_IsReadWithAWarning()
    {
        var edited = RawFits.WithCard(draft.Bytes(), "EXPOSURE= 1.0");

        Assert.Contains("data are intact", Assert.Single(Read(edited).Warnings).Message);
        Assert.Contains("could not be verified", Assert.Single(Read(Flipped(edited)).Warnings).Message);
    }

    // As in SPOC's files, there is no DATASUM. Only a table with fewer rows than its span is plainly an edited one.
    [Theory]
    [InlineData(6, true)]
    [InlineData(20_000, false)]
    public void WrongChecksumAlone_IsDamage_UnlessRowsWereCut(int spanInCadences, bool refused)
    {
        (draft.Extension["TSTART"], draft.Extension["TSTOP"]) = (100.0, 100 + (spanInCadences / 720.0));
        var bytes = RawFits.Without(draft.Bytes(), "DATASUM");
        bytes = bytes[..^(2 * RawFits.Block)];

        var error = Record.Exception(() => Read(bytes));

        Assert.Equal(refused ? ProblemKind.FailedChecksum : null, (error as InputException)?.Kind);
        Assert.Equal(refused, error is not null);
    }

    [Theory]
    [InlineData("TELESCOP", "Kepler", "Kepler")]
    [InlineData("BJDREFI", 2454833, "2454833")]
    public void AnotherMissionsFile_IsTheWrongProduct(string keyword, object value, string word)
    {
        draft.Without(keyword, "TELESCOP").Primary[keyword] = value;

        Refused(ProblemKind.WrongProduct, () => Read(draft.Bytes()), word);
    }

    [Fact]
    public void SkyOfAnotherShape_IsMalformed()
    {
        draft.AlterColumns = columns => [.. columns[..4], FitsColumnData.Singles("FLUX_BKG", draft.Sky, "", 5, 7)];

        Refused(ProblemKind.Malformed, () => Read(draft.Bytes()), "FLUX_BKG", "7x5");
    }

    [Theory]
    [InlineData(1, 1, 3, "too small")]
    [InlineData(3, 3, 0, "no cadences")]
    public void TooLittleData_IsUnmeasurable(int width, int height, int rows, string words)
    {
        var bytes = Table([], [], FitsColumnData.Doubles("TIME", new double[rows]), FitsColumnData.Singles("FLUX", new float[rows * width * height], "", width, height));

        Refused(ProblemKind.Unmeasurable, () => Read(bytes), words);
    }

    [Fact]
    public void StampAboveTheLimit_IsRefused()
    {
        var bytes = Table([], [], FitsColumnData.Doubles("TIME", new double[1]), FitsColumnData.Singles("FLUX", new float[501 * 500], "", 501, 500));

        Refused(ProblemKind.Malformed, () => Read(bytes), "size limit");
    }

    [Fact]
    public void GzipThatDeclaresAHugeTable_DoesNotGetItsMemory()
    {
        var noisy = new PixelFileDraft(3000);
        new Random(1).NextBytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(noisy.Flux.AsSpan()));
        var path = folder.Save(RawFits.Gzip(RawFits.WithCard(noisy.Bytes()[..^(2 * RawFits.Block)], "NAXIS2  = 1000000")));
        var before = GC.GetAllocatedBytesForCurrentThread();

        Refused(ProblemKind.Truncated, () => PixelFileReader.Read(path, new()));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4_000_000);
    }

    [Fact]
    public async Task EveryMutation_IsReadOrRefusedClearly_WithinTheCaps()
    {
        var outcomes = await FitsMutations.Run(new PixelFileDraft(20).Bytes(), 3000, bytes =>
        {
            try
            {
                using var file = Read(bytes);
                Assert.Equal(file.Time.Length * file.Cube.Shape.PixelCount, file.Cube.Rates.Length);
                Assert.True(double.IsFinite(file.Target.X + file.Target.Y + file.Noise.ReadVariance) && file.Noise.LiveSeconds > 0 && file.CadenceDays > 0);
                return "read";
            }
            catch (InputException error)
            {
                Assert.StartsWith(folder.PathOf("star.fits"), error.Message);
                Assert.DoesNotContain(error.Message, char.IsControl);
                return error.Kind.ToString();
            }
        });

        Assert.All(["read", "Truncated", "NotFits", "WrongProduct", "FailedChecksum", "Malformed"], outcome => Assert.Contains(outcome, outcomes));
    }

    private static byte[] Flipped(byte[] bytes)
    {
        var copy = bytes.ToArray();
        copy[FirstDataByte + 50] ^= 4;
        return copy;
    }

    private PixelFile Read(byte[] bytes) => PixelFileReader.Read(folder.Save(bytes), new());
}
