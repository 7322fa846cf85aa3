namespace Pipeline.Stages.Ingest.Cubes;

/// <summary>Byte ranges as a stream, for the FITS reader. Each read is one request.</summary>
internal sealed class RangeStream(IByteRanges source, CancellationToken cancellation) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => source.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        count = (int)Math.Clamp(Length - Position, 0, count);
        if (count > 0)
        {
            source.ReadAsync(Position, new(buffer, offset, count), cancellation).GetAwaiter().GetResult();
        }

        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
