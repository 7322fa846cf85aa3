using System.Globalization;

namespace Photometry.Fits;

/// <summary>A header, and the size of the data that it declares. Making one checks the sizes against the limits.</summary>
internal sealed class Hdu
{
    private readonly uint headerSum;

    public Hdu(int index, FitsHeader header, uint headerSum)
    {
        Index = index;
        Header = header;
        this.headerSum = headerSum;
        Bits = (int)Required("BITPIX", -64, 64);
        if (Bits is not (8 or 16 or 32 or 64 or -32 or -64))
        {
            throw Malformed("has a BITPIX that is not 8, 16, 32, 64, -32 or -64");
        }

        Axes = new int[Required("NAXIS", 0, 999)];
        var groups = index == 0 && header.GetBoolean("GROUPS") == true;

        // In double, so that no product can overflow; sizes within the limit are exact.
        var values = Axes.Length == 0 ? 0.0 : 1.0;
        for (var axis = 0; axis < Axes.Length; axis++)
        {
            Axes[axis] = (int)Required(Numbered("NAXIS", axis + 1), 0, int.MaxValue);
            values = Math.Min(values * (groups && axis == 0 ? 1 : Axes[axis]), 1e30);
        }

        var (heap, count) = index == 0 && !groups ? (0, 1) : (Optional("PCOUNT", 0), Optional("GCOUNT", 1));
        var bytes = Math.Abs(Bits) / 8 * (values + heap) * count;
        DataBytes = bytes <= FitsLimits.DataBytes ? (long)bytes : throw TooLarge("bytes of data", FitsLimits.DataBytes);

        var extension = index == 0 ? "IMAGE" : header.GetString("XTENSION");
        IsImage = extension == "IMAGE" && !groups && heap == 0 && count == 1;
        IsTable = extension == "BINTABLE";
        if (IsTable && (Bits != 8 || Axes.Length != 2 || count != 1))
        {
            throw Malformed("is a binary table without BITPIX = 8, NAXIS = 2 and GCOUNT = 1");
        }

        HasChecksum = header.Find("CHECKSUM") is not null || header.Find("DATASUM") is not null;
    }

    public int Index { get; }

    public FitsHeader Header { get; }

    public int Bits { get; }

    /// <summary>NAXIS1, NAXIS2 and so on.</summary>
    public int[] Axes { get; }

    /// <summary>With any heap, without the padding.</summary>
    public long DataBytes { get; }

    public bool IsImage { get; }

    public bool IsTable { get; }

    public bool HasChecksum { get; }

    /// <summary>A size rounded up to whole blocks.</summary>
    public static long Padded(long bytes) => (bytes + CardParser.BlockBytes - 1) / CardParser.BlockBytes * CardParser.BlockBytes;

    public static string Numbered(string keyword, int number) => keyword + number.ToString(CultureInfo.InvariantCulture);

    public ChecksumState Judge(uint dataSum)
    {
        // Blank values are the standard's way of saying that no sum was made.
        var sealedHeader = !string.IsNullOrWhiteSpace(Header.GetString("CHECKSUM"));
        var declaredText = Convert.ToString(Header.Find("DATASUM")?.Value, CultureInfo.InvariantCulture);
        if (string.IsNullOrWhiteSpace(declaredText))
        {
            return !sealedHeader ? ChecksumState.Absent
                : Checksum.Add(headerSum, dataSum) == Checksum.Balanced ? ChecksumState.Valid
                : DataBytes == 0 ? ChecksumState.HeaderChanged
                : ChecksumState.EitherChanged;
        }

        if (!uint.TryParse(declaredText, NumberStyles.Integer, CultureInfo.InvariantCulture, out var declared))
        {
            return ChecksumState.DataChanged;
        }

        var headerChanged = sealedHeader && Checksum.Add(headerSum, declared) != Checksum.Balanced;
        return declared == dataSum
            ? (headerChanged ? ChecksumState.HeaderChanged : ChecksumState.Valid)
            : (headerChanged ? ChecksumState.BothChanged : ChecksumState.DataChanged);
    }

    public long Required(string keyword, long least, long most) => Header.GetInteger(keyword) switch
    {
        { } value when value > most => throw TooLarge("in " + keyword, most),
        { } value when value >= least => value,
        _ => throw Malformed($"has no valid {keyword}"),
    };

    public FitsException Malformed(string clause) => new(FitsFault.Malformed, $"HDU {Index} {clause}");

    public FitsException TooLarge(string what, long limit) =>
        new(FitsFault.TooLarge, string.Create(CultureInfo.InvariantCulture, $"HDU {Index} declares more than {limit:N0} {what}"));

    private long Optional(string keyword, long otherwise) => Header.Find(keyword) is null ? otherwise : Required(keyword, 0, long.MaxValue);
}
