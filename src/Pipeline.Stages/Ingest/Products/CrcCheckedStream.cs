using System.IO.Hashing;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>Passes a zip member's bytes on, and at their end checks its CRC-32, which .NET's reader does not.</summary>
internal sealed class CrcCheckedStream(Stream member, uint expected) : ForwardStream(member)
{
    private readonly Crc32 crc = new();

    /// <exception cref="InvalidDataException">The bytes have ended, and are not those that were packed.</exception>
    public override int Read(Span<byte> buffer)
    {
        var count = Inner.Read(buffer);
        crc.Append(buffer[..count]);
        return count > 0 || buffer.IsEmpty || crc.GetCurrentHashAsUInt32() == expected ? count : throw new InvalidDataException("The CRC is wrong.");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));
}
