using System.IO.Hashing;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>Passes a zip member's bytes on, and at their end checks its CRC-32, which .NET's reader does not.</summary>
internal sealed class CrcCheckedStream(Stream member, uint expected) : Stream
{
    private readonly Crc32 crc = new();

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <exception cref="InvalidDataException">The bytes have ended, and are not those that were packed.</exception>
    public override int Read(Span<byte> buffer)
    {
        var count = member.Read(buffer);
        crc.Append(buffer[..count]);
        return count > 0 || buffer.IsEmpty || crc.GetCurrentHashAsUInt32() == expected ? count : throw new InvalidDataException("The CRC is wrong.");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            member.Dispose();
        }

        base.Dispose(disposing);
    }
}
