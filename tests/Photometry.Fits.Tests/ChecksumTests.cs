using System.Text;
using CsCheck;

namespace Photometry.Fits.Tests;

public class ChecksumTests
{
    private static readonly byte[] Sound = InMemory.WriteTable(FitsColumnData.Integers("N", Enumerable.Range(1, 50).ToArray()));

    [Fact]
    public void VectorSum_MatchesTheScalarOne_HoweverTheBytesAreSplit() =>
        Gen.Select(Gen.Int[0, 12_000], Gen.Double[0, 1], Gen.Int).Check(shape =>
        {
            var bytes = new byte[4 * shape.Item1];
            new Random(shape.Item3).NextBytes(bytes);
            var cut = (int)(shape.Item2 * bytes.Length);

            Assert.Equal(RawFits.Sum(bytes), Checksum.Add(Checksum.Of(bytes.AsSpan(0, cut)), Checksum.Of(bytes.AsSpan(cut), cut)));
        });

    [Fact]
    public void VectorSum_OfTheLargestBytes_DoesNotOverflow()
    {
        var bytes = Enumerable.Repeat((byte)255, 1 << 20).ToArray();
        bytes[5] = 254;

        Assert.Equal(RawFits.Sum(bytes), Checksum.Of(bytes));
    }

    [Fact]
    public void Encoding_MatchesTheStandardsExample()
    {
        var text = new byte[16];

        Checksum.Encode(868229149, text);

        Assert.Equal("hcHjjc9ghcEghc9g", Encoding.ASCII.GetString(text));
    }

    [Fact]
    public void WrittenHdus_SumToNegativeZero() => Gen.Int.Array[1, 40].Check(values =>
    {
        var file = InMemory.Write(writer => writer.WriteImage(new FitsHeader(), values, values.Length));

        Assert.Equal(uint.MaxValue, RawFits.Sum(file));
    });

    [Theory]
    [InlineData(false, false, ChecksumState.Valid)]
    [InlineData(true, false, ChecksumState.HeaderChanged)]
    [InlineData(false, true, ChecksumState.DataChanged)]
    [InlineData(true, true, ChecksumState.BothChanged)]
    public void Verify_TellsWhichPartChanged(bool header, bool data, ChecksumState expected)
    {
        var file = header ? RawFits.WithCard(Sound, "OBSERVER= 'somebody'") : Sound.ToArray();
        file[(2 * RawFits.Block) + 7] ^= (byte)(data ? 1 : 0);

        Assert.Equal(expected, StateOf(file));
        Assert.Equal(expected, StateOf(RawFits.Gzip(file)));
    }

    [Fact]
    public void Verify_WithoutBothCards_SaysWhatItCan()
    {
        Assert.Equal(ChecksumState.Absent, StateOf(RawFits.Without(Sound, "CHECKSUM", "DATASUM")));
        Assert.Equal(ChecksumState.Valid, StateOf(RawFits.Without(Sound, "CHECKSUM")));
        Assert.Equal(ChecksumState.EitherChanged, StateOf(RawFits.Without(Sound, "DATASUM")));
    }

    private static ChecksumState StateOf(byte[] file)
    {
        using var reader = InMemory.Open(file, 1);
        return reader.Verify();
    }
}
