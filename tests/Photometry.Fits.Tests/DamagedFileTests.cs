using System.Text;

namespace Photometry.Fits.Tests;

public class DamagedFileTests
{
    private static readonly byte[] Sound = InMemory.Write(writer =>
    {
        writer.WriteImage(new FitsHeader().Add("LONG", new string('x', 200)), new double[35], 7, 5);
        writer.WriteTable(
            new FitsHeader().Add("EXTNAME", "ROWS"),
            [
                FitsColumnData.Doubles("TIME", Enumerable.Range(0, 40).Select(i => Math.Sqrt(i)).ToArray()),
                FitsColumnData.Integers("QUALITY", new int[40]),
                FitsColumnData.Singles("FLUX", Enumerable.Range(0, 1400).Select(i => MathF.Sin(i)).ToArray(), "e-/s", 7, 5),
                FitsColumnData.Strings("NAME", Enumerable.Repeat("abc", 40).ToArray()),
            ]);
    });

    [Theory]
    [InlineData("", "empty")]
    [InlineData("<!DOCTYPE html>", "web page")]
    [InlineData("PK\u0003\u0004....", "zip")]
    [InlineData("version https://git-lfs.github.com/spec/v1", "LFS")]
    [InlineData("time,flux\n1,2\n", "SIMPLE")]
    public void ForeignFile_IsNotFits_AndIsNamedForWhatItIs(string content, string clue)
    {
        var error = Assert.Throws<FitsException>(() => InMemory.ReadEverything(Encoding.ASCII.GetBytes(content)));

        Assert.Equal(FitsFault.NotFits, error.Fault);
        Assert.Contains(clue, error.Message);
    }

    [Fact]
    public void FileCutAnywhereButBetweenHdus_IsTruncated()
    {
        var packed = RawFits.Gzip(Sound);
        int[] ends = [1, 8, 2879, 2880, 2881, 5761, 8640, Sound.Length - 1, .. Enumerable.Range(1, Sound.Length / 97).Select(i => 97 * i)];

        Assert.All(ends, end => Assert.Equal(FitsFault.Truncated, InMemory.FaultOf(Sound[..end])));
        Assert.All([2, 9, 12, packed.Length / 2, packed.Length - 60], end => Assert.Equal(FitsFault.Truncated, InMemory.FaultOf(packed[..end])));
    }

    [Fact]
    public void GzipWithAWrongCrc_IsDamaged()
    {
        var packed = RawFits.Gzip(Sound);
        packed[^6] ^= 1;

        Assert.Equal(FitsFault.DamagedGzip, InMemory.FaultOf(packed));
    }

    [Fact]
    public void AfterTheLastHdu_BlanksAreIgnored_ButJunkIsNot()
    {
        Assert.Null(Record.Exception(() => InMemory.ReadEverything([.. Sound, .. new byte[100]])));
        Assert.Equal(FitsFault.Malformed, InMemory.FaultOf([.. Sound, .. "junk"u8]));
    }

    [Theory]
    [InlineData(8L, 2147483648L)]
    [InlineData(2147483647L, 2147483647L)]
    public void SizeAboveALimit_IsTooLarge(long rowBytes, long rows) =>
        Assert.Equal(FitsFault.TooLarge, InMemory.FaultOf(RawFits.Table(rowBytes, rows, "", "TFIELDS = 1", "TFORM1  = 'D'")));

    [Fact]
    public void EndlessHeader_AndEndlessHdus_AreTooLarge()
    {
        var extension = RawFits.Hdu(["XTENSION= 'IMAGE'", "BITPIX  = 8", "NAXIS   = 0"], []);

        Assert.Equal(FitsFault.TooLarge, InMemory.FaultOf(Encoding.ASCII.GetBytes("SIMPLE  = T".PadRight(80 * (FitsLimits.HeaderCards + 72)))));
        Assert.Equal(FitsFault.TooLarge, InMemory.FaultOf([.. RawFits.EmptyPrimary(), .. Enumerable.Repeat(extension, FitsLimits.Hdus).SelectMany(bytes => bytes)]));
    }

    // The noise makes the file long enough that deflate's greatest ratio cannot rule the declared size out.
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0)]
    [InlineData(true, 300_000)]
    public void DeclaredSize_IsNotAllocated_BeforeItsBytesArrive(bool packed, int noiseBytes)
    {
        var noise = new byte[noiseBytes];
        new Random(1).NextBytes(noise);
        var file = RawFits.Table(8, 25_000_000, Convert.ToHexString(noise), "TFIELDS = 1", "TFORM1  = 'D'");
        file = packed ? RawFits.Gzip(file) : file;
        var before = GC.GetAllocatedBytesForCurrentThread();

        var error = Assert.Throws<FitsException>(() =>
        {
            using var reader = InMemory.Open(file, 1);
            reader.ReadAllRows();
        });

        Assert.Equal(FitsFault.Truncated, error.Fault);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Fact]
    public async Task EveryMutation_IsReadOrRefused_WithinTheCaps()
    {
        var outcomes = await FitsMutations.Run(Sound, 4000, file =>
        {
            try
            {
                InMemory.ReadEverything(file);
                return "read";
            }
            catch (FitsException error)
            {
                return error.Fault.ToString();
            }
        });

        Assert.All(Enum.GetNames<FitsFault>().Append("read"), outcome => Assert.Contains(outcome, outcomes));
    }
}
