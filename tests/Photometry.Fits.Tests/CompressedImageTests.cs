using CsCheck;

namespace Photometry.Fits.Tests;

public sealed class CompressedImageTests
{
    private static readonly string[] Methods = ["RICE_1", "GZIP_1", "GZIP_2", "PLIO_1"];

    // Each is the table and heap that astropy (cfitsio) wrote for the image; PLIO's rows go on with zeros.
    [Theory]
    [InlineData("RICE_1", 4, "0000000e00000000000000050000000e000000005c0080180a0a400004fa0000000100")]
    [InlineData("RICE_1", 2, "0000000c00000000000000030000000c0000b80100301414800009f4000100")]
    [InlineData("GZIP_1", 4, "00000021000000000000001a000000211f8b08000000000004036360800146460606466e0816ee000004afcfb0180000001f8b08000000000004036360606064c082011d56373b18000000")]
    [InlineData("GZIP_2", 4, "00000021000000000000001a000000211f8b0800000000000403636040068c8c8cc20c0c8cdcdc1d00cd699a75180000001f8b0800000000000403636040078c600000b03c9f8218000000")]
    [InlineData("PLIO_1", 4, "0000000f00000000000000090000001e00000007ff9c000f00000000000021005003200a4002138800014001003600000007ff9c000900000000000040060036")]
    public void Image_ComesBack(string method, int valueBytes, string hex)
    {
        using var reader = InMemory.Open(File(method, valueBytes, RawFits.Hex(hex)), 1);

        Assert.Null(reader.ImageDimensions);
        Assert.Equal([6, 2], reader.CompressedImageDimensions!);
        Assert.Equal([0, 0, 257, 267, 267, 5000, 1, 1, 1, 1, 1, 1], reader.ReadCompressedImage()!);
    }

    [Fact]
    public void MethodThatIsNotRead_GivesNull()
    {
        using var reader = InMemory.Open(File("HCOMPRESS_1", 4, new byte[16]), 1);

        Assert.Null(reader.ReadCompressedImage());
    }

    [Fact]
    public void AnyHeap_IsDecodedOrRefusedAsMalformed() =>
        Gen.Select(Gen.Int[0, 3].Select(i => Methods[i]), Gen.Int[1, 4], Gen.Byte[0, 40].Array[2], Gen.OneOf(Gen.Byte, Gen.Byte[0, 8]).Array[0, 80]).Check(
            draw =>
            {
                var (method, valueBytes, lengths, heap) = draw;
                using var reader = InMemory.Open(File(method, valueBytes, [0, 0, 0, lengths[0], 0, 0, 0, 0, 0, 0, 0, lengths[1], 0, 0, 0, 2, .. heap]), 1);

                var error = Record.Exception(() => Assert.Equal(12, reader.ReadCompressedImage()!.Length));

                Assert.True(error is null or FitsException { Fault: FitsFault.Malformed }, error?.ToString());
            },
            2000);

    private static byte[] File(string method, int valueBytes, byte[] data) => RawFits.Table(
        8,
        2,
        Convert.ToHexString(data),
        $"PCOUNT  = {data.Length - 16}",
        "TFIELDS = 1",
        "TTYPE1  = 'COMPRESSED_DATA'",
        "TFORM1  = '1PB'",
        "ZIMAGE  = T",
        "ZBITPIX = 32",
        "ZNAXIS  = 2",
        "ZNAXIS1 = 6",
        "ZNAXIS2 = 2",
        $"ZCMPTYPE= '{method}'",
        "ZNAME1  = 'BYTEPIX'",
        $"ZVAL1   = {valueBytes}");
}
